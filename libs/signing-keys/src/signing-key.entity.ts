import type { JWK } from 'jose';
import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('signing_keys')
export class SigningKeyRecord {
  /** The key's RFC 7638 thumbprint. */
  @PrimaryColumn('text') kid!: string;
  @Column('jsonb') public_jwk!: JWK;
  @Column('text') sealed_private_key!: string;
  /** A key is published from its creation, and signs from this time until a newer one does. */
  @Column('timestamptz') signs_from!: Date;
}
