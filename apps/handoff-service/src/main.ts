import { runService } from '@postern/service-kit';
import { handoffService } from './handoff.module';

await runService(handoffService);
