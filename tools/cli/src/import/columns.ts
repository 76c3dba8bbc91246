/** Each column, and the other names that exports give it. */
const NAMES = {
  id: ['user_id', 'uid'],
  email: ['email_address'],
  email_verified: [],
  phone: ['phone_number', 'mobile'],
  phone_verified: ['phone_number_verified'],
  verified: [],
  password_hash: ['password', 'password_digest', 'encrypted_password', 'hash'],
  username: [],
  name: ['full_name', 'display_name'],
  role: [],
  status: [],
  created_at: ['created'],
};

export type Column = keyof typeof NAMES;
/** A row's values as text. Empty ones are left out. */
export type Fields = Partial<Record<Column, string>>;
export type FileRow = { line: number } & ({ fields: Fields } | { fault: string });

const folded = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

const COLUMNS = new Map(
  Object.entries(NAMES).flatMap(([column, others]) =>
    [column, ...others].map((name) => [folded(name), column as Column] as const),
  ),
);

export function isHeader(names: string[]): boolean {
  return new Set(names.flatMap((name) => COLUMNS.get(folded(name)) ?? [])).size >= 2;
}

/**
 * The column that each name stands for. An unknown name stops the import: it may be a misspelt
 * `password_hash` or a `banned`, and a second run does not amend the users that the first one made.
 */
export function columnsOf(names: string[], line: number, ignore: string[]): (Column | undefined)[] {
  const skipped = new Set(['', ...ignore.map(folded)]);
  const unknown = names.filter((name) => !skipped.has(folded(name)) && !COLUMNS.has(folded(name)));
  if (unknown.length > 0) {
    const list = unknown.map((name) => (name.includes('$2') ? '…' : name)).join(',');
    throw new Error(
      `Line ${line} has columns that Postern does not know. Rename them, or leave them out with --ignore ${JSON.stringify(list)}. It knows: ${Object.keys(NAMES).join(', ')}.`,
    );
  }
  const columns = names.map((name) =>
    skipped.has(folded(name)) ? undefined : COLUMNS.get(folded(name)),
  );
  const twice = columns.find((column, at) => column && columns.indexOf(column) !== at);
  if (twice) throw new Error(`Line ${line} has two columns for ${twice}. Keep one of them.`);
  return columns;
}
