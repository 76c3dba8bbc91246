import { isStorable } from '@postern/claims';
import { parseEmail, parsePhone } from '@postern/identifiers';
import { z } from 'zod';

export const rowText = (name: string, max: number): z.ZodString =>
  z
    .string(`${name} must be text.`)
    .min(1, `${name} is empty.`)
    .max(max, `${name} is longer than ${max} characters.`)
    .refine(isStorable, `${name} holds a NUL or half a surrogate pair.`);

const address = (name: string, parse: typeof parseEmail): z.ZodType<string> =>
  rowText(name, 1024).transform((typed, context) => {
    const parsed = parse(typed);
    if (parsed.ok) return parsed.identifier.value;
    context.addIssue(`${name} is not valid. ${parsed.message}`);
    return z.NEVER;
  });

/** The columns that both services read. Each adds its own with `safeExtend`, which keeps the rules. */
export const personRow = z
  .object({
    id: rowText('id', 255),
    email: address('email', parseEmail).optional(),
    email_verified: z.boolean('email_verified must be true or false.').optional(),
    phone: address('phone', parsePhone).optional(),
    phone_verified: z.boolean('phone_verified must be true or false.').optional(),
    name: rowText('name', 200).optional(),
  })
  .refine((row) => row.email ?? row.phone, 'It has neither an email nor a phone.')
  .refine((row) => !row.email || row.email_verified !== undefined, 'email_verified is missing.')
  .refine((row) => !row.phone || row.phone_verified !== undefined, 'phone_verified is missing.');
