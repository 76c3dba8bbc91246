import { batchSchema, personRow } from '@postern/import-rows';
import { z } from 'zod';

/** Anyone can make the service check a stored hash, and each step of cost doubles that work. */
const MAX_COST = 14;
/** The last character of the salt and of the digest has spare bits. If they are set, nothing matches. */
const BCRYPT =
  /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{21}[.Oeu][./A-Za-z\d]{30}[.CGKOSWaeimquy26]$/;

export const rowSchema = personRow.safeExtend({
  password_hash: z
    .string('password_hash must be text.')
    .regex(BCRYPT, {
      error: 'password_hash is not a whole bcrypt hash: 60 characters, from $2a$, $2b$ or $2y$.',
      abort: true,
    })
    .refine(
      (hash) => Number(hash.slice(4, 6)) <= MAX_COST,
      `password_hash has a cost above ${MAX_COST}, which is too slow to check.`,
    )
    .optional(),
});
export type ImportRow = z.output<typeof rowSchema>;

/** `app` says whose ids the rows carry. */
export const appBatchSchema = batchSchema.extend({ app: z.string() });
