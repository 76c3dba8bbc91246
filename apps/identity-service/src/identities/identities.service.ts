import { Injectable } from '@nestjs/common';
import type { Identifier } from '@postern/identifiers';
import { Database, type Transaction } from '@postern/service-kit';
import { EventPublisher } from '../events/event-publisher';
import { IdentitiesStore } from './identities.store';
import type { Identity } from './identity.entity';

@Injectable()
export class IdentitiesService {
  constructor(
    private readonly database: Database,
    private readonly store: IdentitiesStore,
    private readonly events: EventPublisher,
  ) {}

  /** Someone has shown that they receive what is sent to `address`. */
  async proveAddress(tx: Transaction, address: Identifier): Promise<Identity> {
    return this.store.saveVerified(tx, address);
  }

  holderOf(tx: Transaction, address: Identifier): Promise<Identity | undefined> {
    return this.store.findByAddress(tx, address);
  }

  /** Ends every session and token from before now, here and in every app. */
  async signOutEverywhere(ulk: string): Promise<void> {
    await this.database.transaction(async (tx) => {
      const identity = await this.store.raiseEpoch(tx, ulk);
      if (identity)
        await this.events.publish(tx, {
          type: 'identity.credentials_reset',
          ulk,
          epoch: identity.epoch,
        });
    });
  }

  async delete(ulk: string): Promise<void> {
    await this.database.transaction(async (tx) => {
      const identity = await this.store.delete(tx, ulk);
      if (identity)
        await this.events.publish(tx, { type: 'identity.deleted', ulk, epoch: identity.epoch });
    });
  }
}
