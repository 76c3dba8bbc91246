import { createPrivateKey, createPublicKey, generateKeyPair, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import type { FactoryProvider } from '@nestjs/common';
import { Keyring } from '@postern/payload-crypto';
import { Background, Database } from '@postern/service-kit';
import {
  calculateJwkThumbprint,
  errors,
  type JSONWebKeySet,
  type JWK,
  type JWTVerifyGetKey,
} from 'jose';
import type { SigningKeyRecord } from './signing-key.entity';
import { type NewKey, SigningKeysStore } from './signing-keys.store';

export interface SigningKey {
  kid: string;
  privateKey: KeyObject;
  publicKey: KeyObject;
  jwk: JWK;
  signsFrom: Date;
}

const SEALED_AS = 'signing-key';
const RELOAD_INTERVAL_MS = 5000;

/** Held in memory, parsed once, so that signing and verifying need no database. */
export class SigningKeys {
  private keys: SigningKey[] = [];

  constructor(
    private readonly store: SigningKeysStore,
    private readonly keyring: Keyring,
  ) {}

  async start(): Promise<void> {
    await this.reload();
    if (this.keys.length > 0) return;
    await this.store.addIfFirst(await this.generate());
    await this.reload();
  }

  async reload(): Promise<void> {
    const records = await this.store.newestFirst();
    this.keys = records.map((record) => ({
      ...(this.byId(record.kid) ?? this.unseal(record)),
      signsFrom: record.signs_from,
    }));
  }

  get current(): SigningKey {
    // The oldest key also covers a database clock that runs ahead of this one.
    const key =
      this.keys.find(({ signsFrom }) => signsFrom.getTime() <= Date.now()) ?? this.keys.at(-1);
    if (!key) throw new Error('There is no signing key.');
    return key;
  }

  get published(): JSONWebKeySet {
    return { keys: this.keys.map(({ jwk }) => jwk) };
  }

  byId(kid: string | undefined): SigningKey | undefined {
    return this.keys.find((key) => key.kid === kid);
  }

  readonly getKey: JWTVerifyGetKey = ({ kid }) => {
    const key = this.byId(kid);
    if (!key) throw new errors.JWKSNoMatchingKey();
    return key.publicKey;
  };

  private async generate(): Promise<NewKey> {
    const { publicKey, privateKey } = await promisify(generateKeyPair)('rsa', {
      modulusLength: 2048,
    });
    const jwk = publicKey.export({ format: 'jwk' });
    const kid = await calculateJwkThumbprint(jwk);
    return {
      kid,
      public_jwk: { ...jwk, kid, alg: 'RS256', use: 'sig' },
      sealed_private_key: this.keyring.seal(
        SEALED_AS,
        privateKey.export({ type: 'pkcs8', format: 'pem' }),
      ),
    };
  }

  private unseal({
    kid,
    public_jwk: jwk,
    sealed_private_key: sealed,
  }: SigningKeyRecord): Omit<SigningKey, 'signsFrom'> {
    const pem = this.keyring.open(SEALED_AS, sealed);
    if (typeof pem !== 'string') {
      throw new Error(
        'ENCRYPTION_KEY is not the key that the stored signing keys were encrypted with.',
      );
    }
    const privateKey = createPrivateKey(pem);
    return { kid, jwk, privateKey, publicKey: createPublicKey(privateKey) };
  }
}

export function signingKeysProvider(schema: string): FactoryProvider<SigningKeys> {
  return {
    provide: SigningKeys,
    inject: [Database, Keyring, Background],
    useFactory: async (database: Database, keyring: Keyring, background: Background) => {
      const keys = new SigningKeys(new SigningKeysStore(database, schema), keyring);
      await keys.start();
      background.every(RELOAD_INTERVAL_MS, 'Reloading the signing keys', () => keys.reload());
      return keys;
    },
  };
}
