import { generateKeyPairSync } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { errors, jwtVerify, SignJWT } from 'jose';
import { JwksCache, type JwksCacheOptions, JwksUnavailableError } from './jwks-cache';

export const SECOND = 1000;
export const HOUR = 3600 * SECOND;

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
export const publicJwk = (kid: string) => ({ ...publicKey.export({ format: 'jwk' }), kid });
export const privateJwk = (kid: string) => ({ ...privateKey.export({ format: 'jwk' }), kid });

/** A key set on a loopback port, with a clock that tests move. */
export class Issuer {
  kids = ['first'];
  headers: Record<string, string> = {};
  /** Replaces the ordinary reply. */
  reply?: (response: ServerResponse) => void;
  fetches = 0;
  now = 0;
  readonly fetchErrors: Error[] = [];
  private readonly events = new EventEmitter();
  private readonly server = createServer((_request, response) => {
    this.fetches++;
    if (this.reply) this.reply(response);
    else response.writeHead(200, this.headers).end(this.body());
  });

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }

  fail() {
    this.reply = (response) => response.writeHead(500).end();
  }

  nextFetchError() {
    return once(this.events, 'fetchError');
  }

  /** Resolves once the next request arrives, with a function that sends the keys of that moment. */
  holdNextReply() {
    return new Promise<() => void>((resolve) => {
      this.reply = (response) => {
        this.reply = undefined;
        const body = this.body();
        resolve(() => response.end(body));
      };
    });
  }

  cache(options: Partial<JwksCacheOptions> = {}) {
    const { port } = this.server.address() as AddressInfo;
    const { getKey } = new JwksCache(`http://127.0.0.1:${port}/jwks`, {
      now: () => this.now,
      onFetchError: (error) => {
        this.fetchErrors.push(error);
        this.events.emit('fetchError');
      },
      ...options,
    });
    return {
      /** Reaches the cache at once, so that a test controls the order of arrival. */
      find: (kid: string) => outcome(getKey({ alg: 'RS256', kid }, { payload: '', signature: '' })),
      verify: async (kid: string) => {
        const token = await new SignJWT()
          .setProtectedHeader({ alg: 'RS256', kid })
          .sign(privateKey);
        return outcome(jwtVerify(token, getKey));
      },
    };
  }

  private body() {
    return JSON.stringify({ keys: this.kids.map(publicJwk) });
  }
}

async function outcome(attempt: unknown) {
  try {
    await attempt;
    return 'found';
  } catch (error) {
    if (error instanceof JwksUnavailableError) return 'unavailable';
    if (error instanceof errors.JWKSNoMatchingKey) return 'unknown';
    throw error;
  }
}
