import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import type { Keyring } from '@postern/payload-crypto';
import { errors, type JSONWebKeySet, type JWK, type JWTVerifyGetKey } from 'jose';
import { type KeyState, keyStates } from './key-schedule';
import type { SigningKeyRecord } from './signing-key.entity';
import { SEALED_AS, type SigningKeysStore } from './signing-keys.store';

interface SigningKey {
  kid: string;
  privateKey: KeyObject;
  publicKey: KeyObject;
  jwk: JWK;
  signs_from: Date;
}

export type KeyStatus = Pick<SigningKey, 'kid' | 'signs_from'> & { state: KeyState };

/** Held in memory, parsed once, so that signing and verifying need no database. */
export class SigningKeys {
  private keys: SigningKey[] = [];

  constructor(
    private readonly store: SigningKeysStore,
    private readonly keyring: Keyring,
    private readonly tokenTtl: number,
  ) {}

  async reload(): Promise<void> {
    const records = await this.store.newestFirst();
    this.keys = records.map((record) => ({
      ...(this.byId(record.kid) ?? this.unseal(record)),
      signs_from: record.signs_from,
    }));
  }

  /** Newest first. */
  get statuses(): KeyStatus[] {
    const states = keyStates(this.keys, Date.now(), this.tokenTtl);
    return this.keys.map(({ kid, signs_from }, at) => ({
      kid,
      signs_from,
      state: states[at] ?? 'retired',
    }));
  }

  get current(): SigningKey {
    const key = this.keys[keyStates(this.keys, Date.now(), this.tokenTtl).indexOf('signing')];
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

  private unseal({
    kid,
    public_jwk: jwk,
    sealed_private_key: sealed,
  }: SigningKeyRecord): Omit<SigningKey, 'signs_from'> {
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
