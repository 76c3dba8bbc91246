import { Injectable } from '@nestjs/common';
import type { Identifier } from '@postern/identifiers';
import type { Sql } from '@postern/service-kit';
import type { Identity } from './identity.entity';

@Injectable()
export class IdentitiesStore {
  /** Locks the row until the transaction ends. */
  async findByAddress(sql: Sql, { kind, value }: Identifier): Promise<Identity | undefined> {
    const [identity] = await sql.query<Identity>(
      `SELECT * FROM identity.identities WHERE ${kind} = $1 FOR NO KEY UPDATE`,
      [value],
    );
    return identity;
  }

  /** The identity that holds an address which has just been proved, made if there is none. */
  async saveVerified(sql: Sql, { kind, value }: Identifier): Promise<Identity> {
    const [identity] = await sql.query<Identity>(
      `INSERT INTO identity.identities (${kind}, ${kind}_verified) VALUES ($1, true)
       ON CONFLICT (${kind}) DO UPDATE SET ${kind}_verified = true RETURNING *`,
      [value],
    );
    return identity as Identity;
  }

  async raiseEpoch(sql: Sql, ulk: string): Promise<Identity | undefined> {
    const [identity] = await sql.query<Identity>(
      'UPDATE identity.identities SET epoch = epoch + 1 WHERE ulk = $1 RETURNING *',
      [ulk],
    );
    return identity;
  }

  async delete(sql: Sql, ulk: string): Promise<Identity | undefined> {
    const [identity] = await sql.query<Identity>(
      'DELETE FROM identity.identities WHERE ulk = $1 RETURNING *',
      [ulk],
    );
    return identity;
  }
}
