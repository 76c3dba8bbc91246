import { z } from 'zod';
import type { TokenKind } from './token-kind';

const about = z.object({ ulk: z.string().min(1), epoch: z.int().min(0) });

/** Each states a fact that stays true, so receiving one twice or late does no harm. */
export const identityEvent = z.discriminatedUnion('type', [
  about.extend({ type: z.literal('identity.credentials_reset') }),
  about.extend({ type: z.literal('identity.email_verified'), email: z.string() }),
  about.extend({ type: z.literal('identity.deleted'), by_operator: z.literal(true).optional() }),
]);
export type IdentityEvent = z.output<typeof identityEvent>;

export const EVENT_TOKEN: TokenKind<{ event: IdentityEvent }> = {
  type: 'identity-event+jwt',
  claims: z.object({ event: identityEvent }),
};

export const GATEWAY_EVENT_AUDIENCE = 'api-gateway';
