import { calculateJwkThumbprint, createLocalJWKSet, errors, jwtVerify } from 'jose';
import { SigningKeys } from './index';
import { admin, published, sign, useKeys } from './keys.fixture';

const world = useKeys();
const { start, stopAll } = world;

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
  expect(
    JSON.stringify(await world.database.query('SELECT * FROM tiny.signing_keys')),
  ).not.toContain('PRIVATE KEY');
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
  await world.database.query(
    `INSERT INTO tiny.signing_keys SELECT 'next', public_jwk, sealed_private_key, now() + interval '1 hour' FROM tiny.signing_keys`,
  );
  await keys.reload();
  expect([keys.current.kid, keys.published.keys.length]).toEqual([first, 2]);
  await world.database.query(
    `UPDATE tiny.signing_keys SET signs_from = signs_from - interval '2 hours'`,
  );
  await keys.reload();
  expect(keys.current.kid).toBe('next');
  expect((await jwtVerify(token, keys.getKey)).protectedHeader.kid).toBe(first);
  await expect(jwtVerify(await sign(keys, 'unknown'), keys.getKey)).rejects.toThrow(
    errors.JWKSNoMatchingKey,
  );
});

it('needs the old ENCRYPTION_KEY only until it has been resealed', async () => {
  const token = await sign((await start({ ENCRYPTION_KEY: 'old' })).get(SigningKeys));
  await stopAll();
  const both = await start({ ENCRYPTION_KEY: 'new', ALTERNATE_ENCRYPTION_KEY: 'old' });
  await admin(both, 'post', 'reseal').expect(200, { resealed: 1, unreadable: 0 });
  await admin(both, 'post', 'reseal').expect(200, { resealed: 0, unreadable: 0 });
  await stopAll();
  const keys = (await start({ ENCRYPTION_KEY: 'new' })).get(SigningKeys);
  expect((await jwtVerify(token, keys.getKey)).payload).toEqual({ sub: 'ada' });
});
