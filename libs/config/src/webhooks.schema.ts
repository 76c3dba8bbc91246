import { AUDIT_EVENT_TYPES } from '@postern/claims';
import { z } from 'zod';
import { webUrl } from './values';

export const webhookSchema = z.strictObject({
  url: webUrl.describe('Receives each event, signed with `WEBHOOK_SECRET_{NAME}`.'),
  events: z.array(z.enum(AUDIT_EVENT_TYPES)).min(1).describe('The audit events to send.'),
  apps: z
    .array(z.string())
    .optional()
    .describe("Leaves out other apps' events. Those of an identity as a whole are still sent."),
});

export type Webhook = z.output<typeof webhookSchema> & { key: string };
