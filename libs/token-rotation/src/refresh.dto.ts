import { Text } from '@postern/service-kit';

export class RefreshRequest {
  @Text({ max: 8192 }) refresh_token!: string;
}
