import { randomBytes } from 'node:crypto';
import {
  exportJWK,
  generateKeyPair,
  type GenerateKeyPairResult,
  type JSONWebKeySet,
  SignJWT,
  UnsecuredJWT,
} from 'jose';

export const ALGORITHMS = ['HS256', 'RS256', 'ES256', 'none'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];
type KeyAlgorithm = 'RS256' | 'ES256';

export type Claims = Record<string, unknown>;

export const now = (): number => Math.floor(Date.now() / 1000);

/** Lays `changes` over `claims`; null removes one. */
export function overlay(claims: Claims, changes: Claims): Claims {
  return Object.fromEntries(
    Object.entries({ ...claims, ...changes }).filter(([, value]) => (value ?? null) !== null),
  );
}

/** One provider's keys. They are made at first use, since an RSA key would slow the start. */
export class Signer {
  private readonly kid = randomBytes(10).toString('hex');
  private readonly pairs: Partial<Record<KeyAlgorithm, Promise<GenerateKeyPairResult>>> = {};

  constructor(private readonly published: KeyAlgorithm) {}

  async keySet(): Promise<JSONWebKeySet> {
    const key = await exportJWK((await this.pair(this.published)).publicKey);
    return { keys: [{ ...key, kid: this.kid, alg: this.published, use: 'sig' }] };
  }

  /** `secret` keys HS256. A key of the wrong kind still goes under the published `kid`. */
  async sign(claims: Claims, alg: Algorithm = this.published, secret = ''): Promise<string> {
    if (alg === 'none') return new UnsecuredJWT(claims).encode();
    const jwt = new SignJWT(claims);
    if (alg === 'HS256')
      return jwt.setProtectedHeader({ typ: 'JWT', alg }).sign(Buffer.from(secret));
    const { privateKey } = await this.pair(alg);
    return jwt.setProtectedHeader({ typ: 'JWT', alg, kid: this.kid }).sign(privateKey);
  }

  private pair(alg: KeyAlgorithm): Promise<GenerateKeyPairResult> {
    return (this.pairs[alg] ??= generateKeyPair(alg));
  }
}
