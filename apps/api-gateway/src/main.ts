import { runService } from '@postern/service-kit';
import { apiGateway } from './gateway.module';

await runService(apiGateway);
