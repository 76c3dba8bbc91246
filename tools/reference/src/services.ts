/* eslint-disable @nx/enforce-module-boundaries -- The reference describes the apps, so it alone reads their definitions. It starts none and is never shipped. */
import { apiGateway } from '../../../apps/api-gateway/src/gateway.module';
import { handoffService } from '../../../apps/handoff-service/src/handoff.module';
import { identityService } from '../../../apps/identity-service/src/identity.module';

export const SERVICES = [apiGateway, identityService, handoffService];
