import { personRow, refusedAsUnreadable, rowText } from './index';

const schema = personRow.safeExtend({ nickname: rowText('nickname', 3).optional() });
const ada = { id: '007', email: 'ada@example.com', email_verified: true };

it('gives addresses in their stored form', () => {
  const typed = { email: ' Ada@Example.com', phone: '+44 7400 123456', phone_verified: false };
  expect(schema.parse({ ...ada, ...typed })).toEqual({
    ...ada,
    phone: '+447400123456',
    phone_verified: false,
  });
});

it.each([
  [{ email: undefined }, 'It has neither an email nor a phone.'],
  [{ email_verified: undefined }, 'email_verified is missing.'],
  [{ phone: '+447400123456' }, 'phone_verified is missing.'],
  [{ name: 'Ada\0' }, 'name holds a NUL or half a surrogate pair.'],
  [{ id: '\ud800' }, 'id holds a NUL or half a surrogate pair.'],
  [{ id: '', nickname: 'Lovelace' }, 'id is empty. nickname is longer than 3 characters.'],
])('refuses a row with %j', (changes, message) => {
  const { error } = schema.safeParse({ ...ada, ...changes });
  expect(refusedAsUnreadable(error)).toEqual({ outcome: 'refused', message });
});
