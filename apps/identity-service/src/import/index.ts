import type { Provider, Type } from '@nestjs/common';
import { ImportController } from './import.controller';
import { ImportService } from './import.service';
import { ImportStore } from './import.store';

export const IMPORT_CONTROLLERS: Type[] = [ImportController];
export const IMPORT_PROVIDERS: Provider[] = [ImportService, ImportStore];
