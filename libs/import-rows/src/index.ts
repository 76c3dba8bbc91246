// What the gateway and the identity service share of an import. Each is sent the same rows, so both
// must read an address alike. A faulty row is refused alone, and the rest of its batch goes on.
export { batchSchema, refused, refusedAsUnreadable, type RowResult } from './batch';
export { personRow, rowText } from './person-row';
