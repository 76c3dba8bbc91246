import { eventually } from '@postern/testing';
import { errors, jwtVerify } from 'jose';
import { SigningKeys } from './index';
import { admin, published, sign, useKeys } from './keys.fixture';

const world = useKeys();
const states = ({ body }) => body.keys.map(({ state }) => state);

it('publishes, signs and retires on schedule, with one new key among the replicas', async () => {
  const replicas = await Promise.all([world.start(), world.start(), world.start()]);
  const held = replicas.map((replica) => replica.get(SigningKeys));
  const allHold = (...expected: string[]) =>
    eventually(() => {
      for (const { statuses } of held) expect(statuses.map(({ state }) => state)).toEqual(expected);
    });
  const token = await sign(held[0]);

  await world.pass('89 days 23 hours 1 minute');
  await allHold('published', 'signing');
  expect((await published(replicas[1])).keys).toHaveLength(2);
  await world.pass('2 hours');
  await allHold('signing', 'verifying');
  expect((await jwtVerify(token, held[2].getKey)).payload).toEqual({ sub: 'ada' });
  await world.pass('6 minutes');
  await allHold('signing');
  await expect(jwtVerify(token, held[2].getKey)).rejects.toThrow(errors.JWKSNoMatchingKey);
  expect(await world.database.query('SELECT type FROM tiny.audit_log')).toEqual(
    Array(2).fill({ type: 'key.created' }),
  );
});

it('lets an urgent rotation replace a waiting one, and shows it on every replica at once', async () => {
  const [one, other] = await Promise.all([world.start(), world.start()]);
  const [slow] = (await admin(one, 'post', 'keys').expect(200)).body.keys;
  const urgent = await admin(other, 'post', 'keys?notice=60').expect(200);
  expect(states(urgent)).toEqual(['published', 'signing']);
  expect(urgent.body.keys[0].kid).not.toBe(slow.kid);
  await admin(one, 'get', 'keys').expect(200, urgent.body);
});

it('reports a rotation as done only if it made a key', async () => {
  const service = await world.start();
  const replies = await Promise.all([1, 2, 3].map(() => admin(service, 'post', 'keys')));
  const made = await world.database.query(
    "SELECT FROM tiny.audit_log WHERE type = 'key.created' AND actor = 'operator'",
  );
  expect(made).not.toEqual([]);
  expect(replies.filter(({ status }) => status === 200)).toHaveLength(made.length);
});

it('withdraws a key once another signs, and records which', async () => {
  const service = await world.start();
  const keys = service.get(SigningKeys);
  const [{ kid }, token] = [keys.current, await sign(keys)];
  await admin(service, 'delete', `keys/${kid}`).expect(400, /This key is signing/);
  await admin(service, 'delete', 'keys/unknown').expect(404);
  await admin(service, 'post', 'keys?notice=4').expect(400, /at least 5 seconds/);

  await admin(service, 'post', 'keys?notice=5').expect(200);
  await world.pass('10 seconds');
  expect(states(await admin(service, 'delete', `keys/${kid}`).expect(200))).toEqual(['signing']);
  await expect(jwtVerify(token, keys.getKey)).rejects.toThrow(errors.JWKSNoMatchingKey);
  await eventually(async () =>
    expect(
      await world.database.query(
        "SELECT detail->>'kid' AS kid FROM tiny.audit_log WHERE detail->>'method' = 'DELETE'",
      ),
    ).toEqual([{ kid }]),
  );
});
