import { z } from 'zod';
import { identityEvent } from './events';
import { proofSchema } from './proof';

// Replies that one service sends another, and the forms of the opaque tokens that they share.

export const challengeSchema = z
  .object({ challenge_id: z.string(), expires_in: z.int() })
  .meta({ title: 'Challenge' });
export type Challenge = z.output<typeof challengeSchema>;

/** A sign-in made for the gateway, which needs no device session or refresh token. */
export const directSignInSchema = z.object({
  identity_token: z.string(),
  known_device: z.string().optional(),
});
export type DirectSignIn = z.output<typeof directSignInSchema>;

export const relayedEventSchema = z.object({ event: identityEvent, known_device: z.string() });
export type RelayedEvent = z.output<typeof relayedEventSchema>;

export const redemptionSchema = z.object({ proof: proofSchema });
export type Redemption = z.output<typeof redemptionSchema>;

/** Refresh, one-time, sign-up and cookie tokens. */
type OpaqueKind = 'rt' | 'ott' | 'st' | 'ck';

/** `rt_notes_…`: the prefix lets an alias find the app, and a secret scanner find a leak. */
export function opaqueToken(kind: OpaqueKind, appKey: string, secret: string): string {
  return `${kind}_${appKey}_${secret}`;
}

/** The app that a token claims to be for. It proves nothing. */
export function appOfOpaqueToken(kind: OpaqueKind, token: unknown): string | undefined {
  const match = typeof token === 'string' ? /^([a-z]+)_([a-z0-9-]+)_[\w-]{43}$/.exec(token) : null;
  return match?.[1] === kind ? match[2] : undefined;
}
