import { createHash, randomUUID } from 'node:crypto';

export interface Source {
  app: string;
  id: string;
}

const RANDOM_LENGTH = 'xxxxxxxx-xxxx-4xxx-yxxx-'.length;

function signed(random: string, { app, id }: Source): string {
  const digest = createHash('sha256').update(JSON.stringify([random, app, id]));
  return random + digest.digest('hex').slice(0, 12);
}

/**
 * A random UUID whose last 48 bits are a checksum of the rest and of the row that it is made for.
 * Nobody can choose their ULK, so a later run can tell the identity that it made for a row from one
 * that a stranger registered with the same address.
 */
export function ulkFor(source: Source): string {
  return signed(randomUUID().slice(0, RANDOM_LENGTH), source);
}

export function wasMadeFor(ulk: string, source: Source): boolean {
  return ulk === signed(ulk.slice(0, RANDOM_LENGTH), source);
}
