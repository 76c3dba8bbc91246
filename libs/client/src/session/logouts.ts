import { isPosternError } from '../errors';
import type { Gateway } from '../gateway/gateway';
import { browser } from '../platform/browser';
import type { Store } from '../platform/storage';
import type { Vault } from './vault';

/** Has the gateway end the sessions that this device has left, however long that takes. */
export class Logouts {
  private retrying = false;

  constructor(
    private readonly gateway: Gateway,
    private readonly vault: Vault,
    private readonly store: Store,
  ) {}

  /** Whether none is left. */
  send(): Promise<boolean> {
    return this.store.lock('logout', async () => {
      for (const token of (await this.vault.use()).ending) {
        try {
          await this.gateway.call('logout', { body: { refresh_token: token } });
        } catch (error) {
          if (!isPosternError(error, 'invalid_token')) {
            browser.addEventListener?.('online', this.retry, { once: true });
            return false;
          }
        }
        await this.vault.use(({ ending }) => ({ ending: ending.filter((each) => each !== token) }));
      }
      return true;
    });
  }

  readonly retry = (): void => {
    if (this.retrying) return;
    this.retrying = true;
    const done = (): boolean => (this.retrying = false);
    this.send().then(done, done);
  };
}
