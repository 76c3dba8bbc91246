import { z } from 'zod';

/**
 * What a sign-in established about a person. Identity tokens carry it, one-time and sign-up tokens
 * stand for it, and the gateway opens a session from nothing else.
 */
export const proofSchema = z.object({
  ulk: z.string().min(1),
  email: z.string().optional(),
  email_verified: z.boolean().optional(),
  phone: z.string().optional(),
  phone_verified: z.boolean().optional(),
  name: z.string().optional(),
  picture: z.string().optional(),
  amr: z.array(z.string()),
  auth_time: z.int(),
  /** Rises when the identity's credentials are reset; anything with a lower one is dead. */
  epoch: z.int().min(0),
});
export type Proof = z.output<typeof proofSchema>;
