import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Env, readTextFile } from '@postern/config';
import type { Command } from 'commander';
import { addressesFrom, DEFAULT_DATA_DIR, DEFAULT_PORT, parsePort } from '../dev/addresses';
import { readSecrets, SECRETS_FILE } from '../dev/secrets';
import { type Service, SERVICES } from '../services';
import { Failure } from './failure';

export interface ConnectionOptions extends Partial<Record<Service, string>> {
  adminKeyFile?: string;
  dataDir?: string;
  port?: number;
}

export interface Connection {
  urls: Partial<Record<Service, string>>;
  key: string;
}

export const ADDRESS_VARIABLES: Record<Service, string> = {
  gateway: 'GATEWAY_INTERNAL_URL',
  identity: 'IDP_INTERNAL_URL',
  handoff: 'HANDOFF_INTERNAL_URL',
};

/** The key itself is no option, because other users of a machine can read a command line. */
export function withConnectionOptions(command: Command): Command {
  command.optionsGroup('Connection:');
  for (const service of SERVICES) {
    command.option(`--${service} <url>`, `its internal port (or ${ADDRESS_VARIABLES[service]})`);
  }
  return command
    .option('--admin-key-file <file>', 'a file that holds the key (or ADMIN_API_KEY)')
    .option('--data-dir <folder>', `that of a running postern dev (default: ${DEFAULT_DATA_DIR})`)
    .option('--port <port>', `that of a running postern dev (default: ${DEFAULT_PORT})`, parsePort)
    .optionsGroup('Options:');
}

/** Either a deployment or `postern dev`, never a mix: neither is ever sent the other's key. */
export function findConnection(options: ConnectionOptions, env: Env): Connection {
  const flagged = SERVICES.some((service) => options[service]);
  if (options.dataDir !== undefined || options.port !== undefined) {
    if (!flagged && !options.adminKeyFile) return devConnection(options);
    throw new Failure('--data-dir and --port are for `postern dev`. Give them or addresses.');
  }
  const urls: Connection['urls'] = {};
  for (const service of SERVICES) {
    const name = ADDRESS_VARIABLES[service];
    const text = options[service] ?? variable(env, name);
    if (text) urls[service] = originOf(text, options[service] ? `--${service}` : name);
  }
  const key = options.adminKeyFile
    ? readValue(options.adminKeyFile, '--admin-key-file')
    : variable(env, 'ADMIN_API_KEY');
  if (Object.keys(urls).length === 0 && !key) return devConnection(options);
  if (!key) throw new Failure('Set ADMIN_API_KEY or ADMIN_API_KEY_FILE, or give --admin-key-file.');
  // The HTTP client's own complaint would quote the key.
  if (!/^[ -~]+$/.test(key)) throw new Failure('The admin key must be one line of ASCII text.');
  return { urls, key };
}

function devConnection(options: ConnectionOptions): Connection {
  const path = resolve(join(options.dataDir ?? DEFAULT_DATA_DIR, SECRETS_FILE));
  const key = existsSync(path) ? readSecrets(path).ADMIN_API_KEY : undefined;
  if (!key) {
    throw new Failure(
      `There is no Postern to talk to. For a deployment, set ADMIN_API_KEY, ${Object.values(ADDRESS_VARIABLES).join(', ')}. ` +
        `For \`postern dev\`, give its --data-dir: ${path} holds no admin key.`,
    );
  }
  const addresses = addressesFrom(options.port ?? DEFAULT_PORT);
  return { urls: Object.fromEntries(SERVICES.map((s) => [s, addresses[s].internalUrl])), key };
}

function variable(env: Env, name: string): string | undefined {
  const path = env[`${name}_FILE`];
  if (path && env[name]) throw new Failure(`${name} is set, and so is ${name}_FILE; keep one.`);
  return path ? readValue(path, `${name}_FILE`) : env[name] || undefined;
}

function readValue(path: string, source: string): string {
  try {
    const text = readTextFile(path).replace(/[\r\n]+$/, '');
    if (text) return text;
    throw new Error(`${path} is empty`);
  } catch (error) {
    throw new Failure(`${source} cannot be read: ${(error as Error).message}`);
  }
}

function originOf(text: string, source: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new Failure(`${source} must be an address with no path, such as http://localhost:9090.`);
}
