import type { ClientCrypto } from './platform/secrets';
import type { ClientStorage } from './platform/storage';

export interface ClientOptions {
  /** The gateway's address. */
  url: string;
  /** The app's key in `postern.yaml`. */
  app: string;
  /** `cookie` uses an HttpOnly cookie and holds no token. The default is `tokens`. */
  mode?: 'tokens' | 'cookie';
  /** Origins, besides the gateway's, to which `fetch` may send the credential. */
  apiOrigins?: string[];
  /** `localStorage` in a browser and memory in Node. React Native must give one. */
  storage?: ClientStorage;
  /** Begins every stored key. The default is made from `app` and `url`. */
  storageKey?: string;
  /** For a runtime with no WebCrypto. The `expo-crypto` module fits. */
  crypto?: ClientCrypto;
  /** The identity service's address, for `signInUrl` with tokens and for `tokensInLink`. */
  identityUrl?: string;
  /** The app's `client_id`, where that is not its key. */
  clientId?: string;
  /** Replaces the global `fetch`. */
  fetch?: (input: string | URL | Request, init?: RequestInit) => Promise<Response>;
  /** Limits each of the client's own requests, not those of `fetch`. The default is 15,000. */
  timeoutMs?: number;
}
