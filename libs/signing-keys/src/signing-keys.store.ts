import type { Database } from '@postern/service-kit';
import { SigningKeyRecord } from './signing-key.entity';

export type NewKey = Omit<SigningKeyRecord, 'signs_from'>;

export class SigningKeysStore {
  constructor(
    private readonly database: Database,
    private readonly schema: string,
  ) {}

  newestFirst(): Promise<SigningKeyRecord[]> {
    return this.database.withRepository(SigningKeyRecord, (keys) =>
      keys.find({ order: { signs_from: 'DESC' } }),
    );
  }

  /** Of replicas that start together, one stores its key and the others use that one. */
  async addIfFirst({ kid, public_jwk, sealed_private_key }: NewKey): Promise<void> {
    await this.database.transaction(async (tx) => {
      await tx.lock(`${this.schema}:signing-keys`);
      await tx.query(
        `INSERT INTO ${this.schema}.signing_keys (kid, public_jwk, sealed_private_key, signs_from)
         SELECT $1, $2, $3, now() WHERE NOT EXISTS (SELECT FROM ${this.schema}.signing_keys)`,
        [kid, public_jwk, sealed_private_key],
      );
    });
  }
}
