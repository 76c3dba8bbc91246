import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { ConfigError } from './faults';

const folder = mkdtempSync(join(tmpdir(), 'postern-config-'));
let files = 0;
afterAll(() => rmSync(folder, { recursive: true }));

/** Writes text or bytes as they are and anything else as YAML, and gives the path. */
export function fileOf(content: unknown) {
  const path = join(folder, String(files++));
  const raw = typeof content === 'string' || Buffer.isBuffer(content);
  writeFileSync(path, raw ? content : stringify(content));
  return path;
}

export const secret = (name: string) => createHash('sha256').update(name).digest('base64');

export function faultsOf(load: () => unknown) {
  try {
    load();
    return [];
  } catch (error) {
    if (error instanceof ConfigError) return error.faults;
    throw error;
  }
}

export const keysOf = (faults: readonly string[]) =>
  faults.map((fault) => fault.split(': ')[0]).sort();
