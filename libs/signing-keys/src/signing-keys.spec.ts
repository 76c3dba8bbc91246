import { Module } from '@nestjs/common';
import { type Env, ServiceConfig } from '@postern/config';
import { type RunningService, startService } from '@postern/service-kit';
import { createTestDatabase, type TestDatabase, testEnvironment } from '@postern/testing';
import { calculateJwkThumbprint, createLocalJWKSet, errors, jwtVerify, SignJWT } from 'jose';
import supertest from 'supertest';
import type { QueryRunner } from 'typeorm';
import { JwksController, SigningKeyRecord, SigningKeys, signingKeysProvider } from './index';

class CreateKeys1700000000000 {
  up = (runner: QueryRunner) =>
    runner.query(
      `CREATE TABLE tiny.signing_keys (kid text PRIMARY KEY, public_jwk jsonb, sealed_private_key text, signs_from timestamptz)`,
    );
  down = (runner: QueryRunner) => runner.query('DROP TABLE tiny.signing_keys');
}

@Module({ controllers: [JwksController], providers: [signingKeysProvider('tiny')] })
class TinyModule {}

const storage = {
  schema: 'tiny',
  entities: [SigningKeyRecord],
  migrations: [CreateKeys1700000000000],
  sweeps: [],
};
let database: TestDatabase;
let env: Env;
const running: RunningService[] = [];

async function start(overrides: Env = {}) {
  const service = await startService(
    { name: 'tiny', config: ServiceConfig, storage, module: TinyModule },
    { ...env, ...overrides },
  );
  running.push(service);
  return service;
}
const stopAll = () => Promise.all(running.splice(0).map((service) => service.stop()));
const published = async ({ url }: RunningService) =>
  (
    await supertest(url)
      .get('/.well-known/jwks.json')
      .expect('cache-control', 'public, max-age=300')
  ).body;
const sign = ({ current }: SigningKeys, kid = current.kid) =>
  new SignJWT({ sub: 'ada' }).setProtectedHeader({ alg: 'RS256', kid }).sign(current.privateKey);

beforeEach(async () => {
  database = await createTestDatabase();
  env = testEnvironment({ apps: { notes: {} } }, { DATABASE_URL: database.url });
});
afterEach(async () => {
  await stopAll();
  await database.drop();
});

it('gives replicas that start together one key, and publishes only its public half', async () => {
  const sets = await Promise.all(
    [start(), start(), start()].map(async (service) => published(await service)),
  );
  const [key] = sets[0].keys;
  const expected = {
    kty: 'RSA',
    alg: 'RS256',
    use: 'sig',
    e: 'AQAB',
    n: key.n,
    kid: await calculateJwkThumbprint(key),
  };
  expect(sets).toEqual(Array(3).fill({ keys: [expected] }));
  expect(JSON.stringify(await database.query('SELECT * FROM tiny.signing_keys'))).not.toContain(
    'PRIVATE KEY',
  );
});

it('keeps its key through a restart, and through a start with the wrong ENCRYPTION_KEY', async () => {
  const token = await sign((await start()).get(SigningKeys));
  await stopAll();
  await expect(start({ ENCRYPTION_KEY: 'another' })).rejects.toThrow(
    'ENCRYPTION_KEY is not the key that the stored signing keys were encrypted with.',
  );
  const keys = createLocalJWKSet(await published(await start()));
  expect((await jwtVerify(token, keys)).payload).toEqual({ sub: 'ada' });
});

it('publishes a newer key before it signs, and verifies with the older one after', async () => {
  const keys = (await start()).get(SigningKeys);
  const [first, token] = [keys.current.kid, await sign(keys)];
  await database.query(
    `INSERT INTO tiny.signing_keys SELECT 'next', public_jwk, sealed_private_key, now() + interval '1 hour' FROM tiny.signing_keys`,
  );
  await keys.reload();
  expect([keys.current.kid, keys.published.keys.length]).toEqual([first, 2]);
  await database.query(`UPDATE tiny.signing_keys SET signs_from = signs_from - interval '2 hours'`);
  await keys.reload();
  expect(keys.current.kid).toBe('next');
  expect((await jwtVerify(token, keys.getKey)).protectedHeader.kid).toBe(first);
  await expect(jwtVerify(await sign(keys, 'unknown'), keys.getKey)).rejects.toThrow(
    errors.JWKSNoMatchingKey,
  );
});
