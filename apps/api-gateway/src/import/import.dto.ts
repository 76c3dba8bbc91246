import { hasRole, ROLES } from '@postern/claims';
import { parseEmail, parsePhone } from '@postern/identifiers';
import { isProblem } from '@postern/service-kit';
import { z } from 'zod';
import { checkedUsername } from '../users/usernames';

const MEMBER_ROLES = ROLES.filter((role) => role !== 'guest');
const DAY_MS = 86_400_000;

const text = (name: string, max: number): z.ZodString =>
  z
    .string(`${name} must be text.`)
    .min(1, `${name} is empty.`)
    .max(max, `${name} is longer than ${max} characters.`)
    .refine(
      (value) => value.isWellFormed() && !value.includes('\0'),
      `${name} holds a NUL or half a surrogate pair.`,
    );

const address = (name: string, parse: typeof parseEmail): z.ZodType<string> =>
  text(name, 1024).transform((typed, context) => {
    const parsed = parse(typed);
    if (parsed.ok) return parsed.identifier.value;
    context.addIssue(`${name} is not valid. ${parsed.message}`);
    return z.NEVER;
  });

const username = text('username', 1024).transform((typed, context) => {
  try {
    return checkedUsername(typed);
  } catch (error) {
    if (!isProblem(error, 'invalid_username')) throw error;
    context.addIssue(`username is not valid. ${error.message}`);
    return z.NEVER;
  }
});

export const rowSchema = z
  .object({
    id: text('id', 255),
    /** Not needed in a dry run, where the identity may not exist yet. */
    ulk: z.uuid('ulk is not a ULK.').toLowerCase().optional(),
    email: address('email', parseEmail).optional(),
    email_verified: z.boolean('email_verified must be true or false.').optional(),
    phone: address('phone', parsePhone).optional(),
    phone_verified: z.boolean('phone_verified must be true or false.').optional(),
    username: username.optional(),
    name: text('name', 200).optional(),
    role: z.enum(MEMBER_ROLES, `role must be one of: ${MEMBER_ROLES.join(', ')}.`).optional(),
    status: z.enum(['active', 'suspended'], 'status must be active or suspended.').optional(),
    created_at: z.iso
      .datetime({
        error: 'created_at must be a time in UTC, as in 2024-01-31T09:30:00Z.',
        abort: true,
      })
      .refine(
        (time) => Date.parse(time) >= 0 && Date.parse(time) < Date.now() + DAY_MS,
        'created_at is before 1970, or in the future.',
      )
      .optional(),
  })
  .refine((row) => row.email ?? row.phone, 'It has neither an email nor a phone.')
  .refine((row) => !row.email || row.email_verified !== undefined, 'email_verified is missing.')
  .refine((row) => !row.phone || row.phone_verified !== undefined, 'phone_verified is missing.')
  .transform((row) => ({
    ...row,
    email_verified: row.email !== undefined && row.email_verified === true,
    phone_verified: row.phone !== undefined && row.phone_verified === true,
  }))
  // Otherwise the role would go to whoever first proved an address that may be mistyped.
  .refine(
    (row) =>
      !hasRole(row.role ?? 'user', 'verified_user') || row.email_verified || row.phone_verified,
    'A role above user needs a verified email or phone.',
  );
export type ImportRow = z.output<typeof rowSchema>;

export const batchSchema = z.object({
  dry_run: z.boolean(),
  rows: z.array(z.unknown()).max(1000),
});

const resultSchema = z.object({
  outcome: z.enum(['created', 'existing', 'refused']),
  message: z.string().optional().describe('Why the row was refused.'),
});
export type RowResult = z.output<typeof resultSchema>;

export const resultsSchema = z.object({ results: z.array(resultSchema) });
