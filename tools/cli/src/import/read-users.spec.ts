import { Readable } from 'node:stream';
import { type ReadOptions, readUsers } from './read-users';

async function read(content: string | Buffer, options?: ReadOptions, chunkSize = 7) {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkSize)
    chunks.push(bytes.subarray(at, at + chunkSize));
  const entries = [];
  for await (const entry of readUsers(Readable.from(chunks), options)) entries.push(entry);
  return entries;
}

const CLEAN =
  'id,email,email_verified,name\n007,ada@example.com,true,Zoë O’Hara\n12345678901234567890,bo@example.com,false,\n';
const USERS = [
  { id: '007', email: 'ada@example.com', email_verified: true, name: 'Zoë O’Hara' },
  { id: '12345678901234567890', email: 'bo@example.com', email_verified: false },
];
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const LEGACY = Buffer.from(CLEAN.replace('’', '\x92'), 'latin1');

it.each<[string, string | Buffer, ReadOptions?]>([
  ['a clean file', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16 with tabs', utf16(`\ufeff${CLEAN.replaceAll(',', '\t')}`)],
  ['UTF-16 with no mark', utf16(`名簿\n${CLEAN}`)],
  ['big-endian UTF-16', utf16(CLEAN).swap16()],
  ['a named code page', LEGACY, { encoding: 'windows-1252' }],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['sep= and semicolons', `sep=;\n${CLEAN.replaceAll(',', ';')}`],
  ['a title and blank rows', `Users, "all\n,,,\n${CLEAN.replaceAll('\n', '\n\n,,,\n')}`],
  ['header case and spacing', CLEAN.replace(/.*/, ' User ID , E-Mail ,EmailVerified,NAME')],
  ['other flags', CLEAN.replace('true', 'YES').replace('false', '0')],
  ['a name over two lines', CLEAN.replace('Zoë O’Hara', '"Zoë\u00a0\nO’Hara"')],
  ['a text formula', CLEAN.replace('007', '="007"')],
  ['an ignored column', CLEAN.replaceAll('\n', ',plan\n'), { ignore: ['Plan'] }],
  [
    'JSON Lines',
    USERS.map((user) => JSON.stringify(user).replace(/"(\d{20})"/, '$1')).join('\r\n'),
  ],
])('reads the same users from %s', async (_, content, options = {}) => {
  const entries = await read(content, options);
  expect(entries.map(({ user }) => user)).toEqual(USERS);
  expect(entries.flatMap(({ faults }) => faults)).toEqual([]);
});

it.each<[string | Buffer, string]>([
  ['', 'empty'],
  ['PK\x03\x04…', '.xlsx'],
  [LEGACY, 'Line 2 is not UTF-8'],
  ['1,ada@example.com,true', 'No header row'],
  ['email,verified', 'no id column'],
  ['id,email,E-mail', 'two columns for email'],
  ['id,email,banned', '--ignore "banned"'],
  ['# users\n{"id":1}', 'JSON starts on line 2'],
  ['[{"id":1}]', 'JSON array'],
  [`${CLEAN}\n"3,c@example.com,true,\n4,d@example.com,true,`, 'line 5 has a quotation mark'],
])('names what is wrong with file %#', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

it.each([1, 65_536])('counts real lines, in chunks of %i', async (size) => {
  const file = `${'Title '.repeat(99)}\r\n\r\nid,name,email\r\n1,"two\r\nlines",x\r\n\r\n2,,x\r\n3`;
  expect((await read(file, {}, size)).map(({ line }) => line)).toEqual([4, 7, 8]);
});

it.each([
  ['1.23E+11,a@example.com,,1,', 'id was rounded'],
  ['1,,"4,47E+11",1,', 'phone was rounded'],
  ['1,,447400123456,1,', '--region'],
  ['1,a@example.com,,,', 'email_verified is missing'],
  ['1,a@example.com,+447400123456,1,', 'phone_verified is missing'],
  ['1,a@example.com,,maybe,', 'must be true or false'],
  ['1,a@example.com,,1,01/02/2024', '--date-order'],
  ['1,a@example.com,,1,2024-02-30', 'not a date'],
  ['1,a@example.com,,1,45123', 'day number'],
  ['1,a@example.com,,1', 'do not line up'],
])('finds the fault in %s', async (row, cause) => {
  const [{ faults }] = await read(`id,email,phone,verified,created_at\n${row}`);
  expect(faults.join()).toContain(cause);
});

it.each<[string, string, ReadOptions?]>([
  ['2024-02-01 10:30:00.123456+09', '2024-02-01T01:30:00.123Z'],
  ['1706745600', '2024-02-01T00:00:00.000Z'],
  ['01.02.2024', '2024-02-01T00:00:00.000Z', { dateOrder: 'dmy' }],
  ['1/2/2024 12:05 AM', '2024-01-02T00:05:00.000Z', { dateOrder: 'mdy' }],
])('reads the date %s', async (text, iso, options = {}) => {
  const [{ user }] = await read(`id,email,created_at\n1,a@example.com,${text}`, options);
  expect(user.created_at).toBe(iso);
});
