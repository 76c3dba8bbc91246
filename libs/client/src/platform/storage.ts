import { PosternError } from '../errors';
import { browser } from './browser';

type Stored = string | null | undefined;

/** `localStorage`, AsyncStorage and the `expo-secure-store` module each fit as they are. */
export type ClientStorage =
  | {
      getItem(key: string): Stored | Promise<Stored>;
      setItem(key: string, value: string): unknown;
      removeItem(key: string): unknown;
    }
  | {
      getItemAsync(key: string): Promise<Stored>;
      setItemAsync(key: string, value: string): Promise<unknown>;
      deleteItemAsync(key: string): Promise<unknown>;
    };

export function defaultStorage(): ClientStorage {
  if (browser.navigator?.product === 'ReactNative')
    throw new PosternError(
      'misconfigured',
      'Pass `storage`, such as the expo-secure-store module.',
    );
  try {
    // A server's `localStorage` would be shared by all of its users.
    if (browser.document && localStorage.length >= 0) return localStorage;
  } catch {
    // The browser blocks storage, so the session lasts as long as the page.
  }
  const items = new Map<string, string>();
  return {
    getItem: (key) => items.get(key),
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  };
}

const queuesByStorage = new WeakMap<ClientStorage, Record<string, Promise<unknown> | undefined>>();

/** One app's part of a storage, and the locks of those who share it. */
export class Store {
  constructor(
    private readonly storage: ClientStorage,
    readonly prefix: string,
  ) {}

  get(name: string): Promise<Stored> {
    return this.use(name, (storage, key) =>
      'getItemAsync' in storage ? storage.getItemAsync(key) : storage.getItem(key),
    );
  }

  /** Removes the item when there is no value. */
  async set(name: string, value?: string): Promise<void> {
    await this.use(name, (storage, key) => {
      if ('getItemAsync' in storage)
        return value ? storage.setItemAsync(key, value) : storage.deleteItemAsync(key);
      return value ? storage.setItem(key, value) : storage.removeItem(key);
    });
  }

  /** One task at a time: always in this runtime, and across tabs where there are Web Locks. */
  lock<Result>(name: string, task: () => Promise<Result>): Promise<Result> {
    const key = this.prefix + name;
    const queues = queuesByStorage.get(this.storage) ?? {};
    queuesByStorage.set(this.storage, queues);
    const result = Promise.resolve(queues[key]).then(async () => {
      let running: Promise<Result> | undefined;
      const locks = browser.location && browser.navigator?.locks;
      // A sandboxed frame is refused the lock, and goes on without it.
      await locks?.request(key, () => (running = task())).catch(() => undefined);
      return running ?? task();
    });
    queues[key] = result.catch(() => undefined);
    return result;
  }

  /** A failure is never read as "nothing stored": a phone's keychain fails while it is locked. */
  private async use<Result>(
    name: string,
    action: (storage: ClientStorage, key: string) => Result | Promise<Result>,
  ): Promise<Result> {
    try {
      return await action(this.storage, this.prefix + name);
    } catch (cause) {
      throw new PosternError('storage_error', `The storage failed: ${String(cause)}`, { cause });
    }
  }
}
