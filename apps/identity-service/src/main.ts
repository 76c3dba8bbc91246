import { runService } from '@postern/service-kit';
import { identityService } from './identity.module';

await runService(identityService);
