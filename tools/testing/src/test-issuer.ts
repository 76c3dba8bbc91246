import { generateKeyPairSync, type KeyObject, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { freePort } from '@postern/local-postgres';
import { SignJWT } from 'jose';

export interface TestIssuer {
  /** The `iss` of its tokens: the value for IDP_ISSUER. */
  url: string;
  jwksUrl: string;
  /** How many times its keys have been fetched. */
  readonly fetchCount: number;
  /**
   * An RS256 token with `iss`, `iat`, `exp` (in 300 s) and a new `jti`. A claim replaces its
   * default, and `undefined` removes it. With `kid`, the header names that key instead.
   */
  sign(typ: string | undefined, claims: object, header?: { kid?: string }): Promise<string>;
  /** Signs with a new key from now on. The earlier ones stay published. */
  rotate(): void;
  /** Refuses connections until `start`, which listens at the same address again. */
  stop(): Promise<void>;
  start(): Promise<void>;
}

interface Key {
  kid: string;
  publicKey: KeyObject;
  privateKey: KeyObject;
}

function newKey(): Key {
  return { kid: randomUUID(), ...generateKeyPairSync('rsa', { modulusLength: 2048 }) };
}

/** Stands in for the identity service, or an outside issuer: a key set on a loopback port. */
export async function startTestIssuer(): Promise<TestIssuer> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const path = '/.well-known/jwks.json';
  let current = newKey();
  const published = [current];
  let fetchCount = 0;

  const server = createServer((request, response) => {
    if (request.url !== path) {
      response.writeHead(404).end();
      return;
    }
    fetchCount++;
    const keys = published.map(({ kid, publicKey }) => ({
      ...publicKey.export({ format: 'jwk' }),
      kid,
      alg: 'RS256',
      use: 'sig',
    }));
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify({ keys }));
  });

  const issuer: TestIssuer = {
    url,
    jwksUrl: url + path,
    get fetchCount() {
      return fetchCount;
    },
    sign(typ, claims, { kid = current.kid } = {}) {
      const now = Math.floor(Date.now() / 1000);
      return new SignJWT({ iss: url, iat: now, exp: now + 300, jti: randomUUID(), ...claims })
        .setProtectedHeader({ alg: 'RS256', typ, kid })
        .sign(current.privateKey);
    },
    rotate() {
      current = newKey();
      published.push(current);
    },
    async stop() {
      if (!server.listening) return;
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
    async start() {
      if (!server.listening) await once(server.listen(port, '127.0.0.1'), 'listening');
    },
  };
  await issuer.start();
  return issuer;
}
