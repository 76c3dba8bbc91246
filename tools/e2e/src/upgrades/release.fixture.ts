import { createPrivateKey, createSecretKey } from 'node:crypto';
import { jest } from '@jest/globals';
import type { ConfigFileInput } from '@postern/config';
import { Keyring } from '@postern/payload-crypto';
import { decodeJwt, decodeProtectedHeader, SignJWT } from 'jose';
import type { Dump } from './dump.fixture';

export const RELEASES = 'tools/e2e/releases';

/** A deployment of one release, stopped in the middle of its work. Its secrets guard nothing. */
export interface Release {
  config: ConfigFileInput;
  env: Record<string, string>;
  /** What its clients hold. */
  held: Record<string, unknown>;
  dump: Dump;
}

function asOf<Result>(time: number, work: () => Result) {
  const clock = jest.spyOn(Date, 'now').mockReturnValue(time);
  try {
    return work();
  } finally {
    clock.mockRestore();
  }
}

/**
 * Moves the expiries that SQL cannot reach to `now`. JWTs are signed again with the release's own
 * keys, and keep their header and all other claims. Sealed values must open in their old format.
 */
export async function redate({ env, held, dump }: Release, now = Date.now()) {
  const then = Date.parse(dump.taken_at);
  const keyring = new Keyring(env.ENCRYPTION_KEY);
  function reseal(purpose: string, sealed: string) {
    const value = asOf(then, () => keyring.open(purpose, sealed));
    if (value === undefined) throw new Error(`The release's ${purpose} can no longer be opened.`);
    return asOf(now, () => keyring.seal(purpose, value, 3600));
  }

  const rows = Object.values(dump.rows).flat();
  for (const job of rows.filter((row) => row['data']?.sealed))
    job['data'].sealed = reseal(`job:${job['name']}`, job['data'].sealed);
  held.knownDevice = reseal('known-device', held.knownDevice as string);

  async function resign(token: string) {
    const [header, claims] = [decodeProtectedHeader(token), decodeJwt(token)];
    for (const name of ['iat', 'nbf', 'exp', 'auth_time'])
      if (name in claims) claims[name] = Number(claims[name]) + Math.floor((now - then) / 1000);
    const stored = header.kid && rows.find((row) => row['kid'] === header.kid);
    const key = stored
      ? createPrivateKey(keyring.open('signing-key', stored['sealed_private_key']) as string)
      : createSecretKey(env[`JWT_SECRET_${String(claims.aud).toUpperCase()}`], 'utf8');
    return new SignJWT(claims).setProtectedHeader({ ...header, alg: header.alg }).sign(key);
  }
  async function resignAll(node: object) {
    for (const [name, value] of Object.entries(node ?? {})) {
      if (typeof value === 'object') await resignAll(value);
      else if (/^eyJ.+\..+\./.test(value)) node[name] = await resign(value);
    }
  }
  await resignAll(held);
}
