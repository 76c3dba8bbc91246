import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { appVariable } from '@postern/config';
import { z } from 'zod';
import { type Service, SERVICES } from '../services';

export type Secrets = Record<string, string>;

type Keyed = readonly { key: string }[];

export const SECRETS_FILE = 'secrets.json';

export const freshSecret = (): string => randomBytes(32).toString('base64url');

export const freshWebhookSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;

export const encryptionKeyName = (service: Service): string =>
  `ENCRYPTION_KEY_${service.toUpperCase()}`;

/** Reads the data folder's secrets and adds any that are missing. None is ever changed or dropped. */
export function ensureSecrets(dataDir: string, apps: Keyed, webhooks: Keyed = []): Secrets {
  const path = join(dataDir, SECRETS_FILE);
  const secrets = existsSync(path) ? readSecrets(path) : {};
  const signing = webhooks.map((webhook) => appVariable('WEBHOOK_SECRET', webhook));
  const missing = [
    'INTERNAL_API_KEY',
    'ADMIN_API_KEY',
    ...SERVICES.map(encryptionKeyName),
    ...apps.flatMap((app) => ['IDP_CLIENT_SECRET', 'JWT_SECRET'].map((n) => appVariable(n, app))),
    ...signing,
  ].filter((name) => !secrets[name]);

  if (missing.length > 0) {
    for (const name of missing)
      secrets[name] = signing.includes(name) ? freshWebhookSecret() : freshSecret();
    // Replaced in one step: half a file would lose the keys to everything stored.
    const text = `${JSON.stringify(secrets, null, 2)}\n`;
    writeFileSync(`${path}.new`, text, { mode: 0o600, flush: true });
    renameSync(`${path}.new`, path);
  }
  return secrets;
}

export function readSecrets(path: string): Secrets {
  const text = readFileSync(path, 'utf8');
  try {
    return z.record(z.string(), z.string()).parse(JSON.parse(text));
  } catch {
    // The parser's own message would quote the secrets.
    throw new Error(
      `${path} is damaged: it must be a JSON object of strings. Restore it, or remove its whole folder to start afresh.`,
    );
  }
}
