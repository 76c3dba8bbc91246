import { randomUUID } from 'node:crypto';
import { claimOf, judgeImport } from './import-verdict';
import { ulkFor } from './imported-ulk';

const source = { app: 'notes', id: '007' };
const proved = { email: 'ada@example.com', email_verified: true };
const typed = { ...proved, email_verified: false };
const phone = (number: string, phone_verified = true) => ({ phone: number, phone_verified });
const claim = (fields: object) => claimOf({ id: source.id, ...fields });

it.each([
  ['same_person', proved, proved],
  ['holder_unverified', proved, typed],
  ['holder_unverified', proved, { ...typed, ulk: ulkFor(source) }],
  ['row_unverified', typed, proved],
  ['row_unverified', typed, typed],
  ['row_unverified', typed, { ...typed, ulk: ulkFor({ ...source, app: 'calls' }) }],
  ['row_unverified', { ...typed, password_hash: 'a' }, { ...typed, password_hash: 'b' }],
  ['same_person', { ...typed, password_hash: 'a' }, { ...typed, password_hash: 'a' }],
  ['made_earlier', typed, { ...typed, ulk: ulkFor(source) }],
  ['other_address', { ...proved, ...phone('+1') }, { ...proved, ...phone('+2') }],
])('gives %s in case %#', (verdict, row, holder) => {
  const ulk = 'ulk' in holder ? holder.ulk : randomUUID();
  expect(judgeImport(source, claim(row), [{ ...claim(holder), ulk }]).verdict).toBe(verdict);
});

it.each([
  [
    { ...proved, ...phone('+1', false) },
    { email: proved.email, phone: null, hash: 'a' },
  ],
  [
    { ...typed, ...phone('+1', false) },
    { email: proved.email, phone: null, hash: 'a' },
  ],
  [
    { ...typed, ...phone('+1') },
    { email: null, phone: '+1', hash: null },
  ],
  [phone('+1', false), { email: null, phone: '+1', hash: null }],
])('claims an unverified address only alone, in case %#', (row, expected) => {
  expect(claim({ ...row, password_hash: 'a' })).toMatchObject(expected);
});
