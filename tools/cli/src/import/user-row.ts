import { parseEmail, parsePhone } from '@postern/identifiers';
import type { Column, Fields } from './columns';
import { type DateOrder, readDate } from './dates';

/** A user as the admin API takes one. What each value may be is for the services to judge. */
export type UserRow = Omit<Fields, 'verified' | 'email_verified' | 'phone_verified'> & {
  email_verified?: boolean;
  phone_verified?: boolean;
};

export interface Conventions {
  region?: string;
  dateOrder?: DateOrder;
}

const MAX_VALUE_LENGTH = 1024;
const ROUNDED = /^[+-]?\d(?:[.,]\d+E\+?|E\+)\d{1,3}$/i;
const TRUE = /^(true|t|yes|y|1|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE = /^(false|f|no|n|0|falsch|faux|falso|onwaar)$/i;

/**
 * Undoes the ways in which a file spells a value. Faults name the column and never quote it: in a
 * row whose values have shifted, any of them may be a hash.
 */
export function readUser(
  fields: Fields,
  conventions: Conventions,
): { user: UserRow; faults: string[] } {
  const { id, username, name, password_hash, role, status } = fields;
  const user: UserRow = {
    id,
    username,
    name: name?.replace(/\s+/g, ' '),
    password_hash,
    role: keyword(role),
    status: keyword(status),
  };
  const faults = Object.entries(fields)
    .filter(([, value]) => value.length > MAX_VALUE_LENGTH)
    .map(([column]) => `${column} is too long.`);
  if (faults.length > 0) return { user: {}, faults };

  if (id === undefined) faults.push('id is missing.');
  else if (ROUNDED.test(id)) faults.push(rounded('id'));
  if (!fields.email && !fields.phone) faults.push('It has neither an email nor a phone.');

  for (const kind of ['email', 'phone'] as const) {
    const text = fields[kind];
    if (text === undefined) continue;
    const address = readAddress(kind, text, conventions.region);
    if ('fault' in address) faults.push(address.fault);
    else user[kind] = address.value;
    const flag = readFlag(kind, fields);
    if ('fault' in flag) faults.push(flag.fault);
    else user[`${kind}_verified`] = flag.value;
  }

  if (fields.created_at !== undefined) {
    const date = readDate(fields.created_at, conventions.dateOrder);
    if ('fault' in date) faults.push(date.fault);
    else user.created_at = date.iso;
  }
  return { user, faults };
}

type Reading<Value> = { value: Value } | { fault: string };

const keyword = (text?: string): string | undefined =>
  text
    ?.normalize('NFKC')
    .toLowerCase()
    .replace(/[\s-]+/g, '_');

const rounded = (column: Column): string =>
  `${column} was rounded by a spreadsheet, into a form like 1.23E+11, and its digits are lost. Export it again with the column as text.`;

function readAddress(kind: 'email' | 'phone', text: string, region?: string): Reading<string> {
  if (kind === 'phone' && ROUNDED.test(text)) return { fault: rounded(kind) };
  // An apostrophe keeps a spreadsheet from taking +44… for a sum.
  const parsed = kind === 'email' ? parseEmail(text) : parsePhone(text.replace(/^'/, ''), region);
  if (parsed.ok) return { value: parsed.identifier.value };
  return {
    fault:
      parsed.reason === 'region_required'
        ? 'phone does not start with + and a country code; a spreadsheet may have dropped the +. For national numbers, pass --region, as in --region GB.'
        : `${kind} is not valid. ${parsed.message}`,
  };
}

function readFlag(kind: 'email' | 'phone', fields: Fields): Reading<boolean> {
  const column = `${kind}_verified` as const;
  // With two addresses, a plain `verified` does not say which was proved.
  const text = fields[column] ?? (fields.email && fields.phone ? undefined : fields.verified);
  if (text === undefined)
    return { fault: `${column} is missing. Say true or false: it is never assumed.` };
  if (TRUE.test(text) || FALSE.test(text)) return { value: TRUE.test(text) };
  return { fault: `${column} must be true or false, yes or no, or 1 or 0.` };
}
