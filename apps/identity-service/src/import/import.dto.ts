import { parseEmail, parsePhone } from '@postern/identifiers';
import { z } from 'zod';

/** Anyone can make the service check a stored hash, and each step of cost doubles that work. */
const MAX_COST = 14;
/** The last character of the salt and of the digest has spare bits. If they are set, nothing matches. */
const BCRYPT =
  /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{21}[.Oeu][./A-Za-z\d]{30}[.CGKOSWaeimquy26]$/;

const text = (name: string, max: number): z.ZodString =>
  z
    .string(`${name} must be text.`)
    .min(1, `${name} is empty.`)
    .max(max, `${name} is longer than ${max} characters.`);

const address = (name: string, parse: typeof parseEmail): z.ZodType<string> =>
  text(name, 1024).transform((typed, context) => {
    const parsed = parse(typed);
    if (parsed.ok) return parsed.identifier.value;
    context.addIssue(`${name} is not valid. ${parsed.message}`);
    return z.NEVER;
  });

export const rowSchema = z
  .object({
    id: text('id', 255),
    email: address('email', parseEmail).optional(),
    email_verified: z.boolean('email_verified must be true or false.').optional(),
    phone: address('phone', parsePhone).optional(),
    phone_verified: z.boolean('phone_verified must be true or false.').optional(),
    name: text('name', 200).optional(),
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
  })
  .refine((row) => row.email ?? row.phone, 'It has neither an email nor a phone.')
  .refine((row) => !row.email || row.email_verified !== undefined, 'email_verified is missing.')
  .refine((row) => !row.phone || row.phone_verified !== undefined, 'phone_verified is missing.');
export type ImportRow = z.output<typeof rowSchema>;

export const batchSchema = z.object({
  /** Whose ids the rows carry. */
  app: z.string(),
  dry_run: z.boolean(),
  rows: z.array(z.unknown()).max(1000),
});

const resultSchema = z.object({
  outcome: z.enum(['created', 'existing', 'refused']),
  ulk: z.string().optional().describe('Left out for an identity that a dry run would create.'),
  message: z.string().optional().describe('Why the row was refused, or what of it was left out.'),
});
export type RowResult = z.output<typeof resultSchema>;

export const resultsSchema = z.object({ results: z.array(resultSchema) });
