import type { Provider, Type } from '@nestjs/common';

export const IMPORT_CONTROLLERS: Type[] = [];
export const IMPORT_PROVIDERS: Provider[] = [];
