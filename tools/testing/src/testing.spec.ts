import { basename, dirname } from 'node:path';
import { GatewayConfig, HandoffConfig, IdentityConfig, loadConfig } from '@postern/config';
import { createTestDatabase, eventually, freePort, testEnvironment } from './index';
import { searchFor } from './program-search';

it('gives each test a database of its own, until it is dropped', async () => {
  const [one, other] = await Promise.all([createTestDatabase(), createTestDatabase()]);
  await one.query('create table notes (id int); insert into notes values (7)');
  expect(await one.query('select id from notes where id = $1', [7])).toEqual([{ id: 7 }]);
  await expect(other.query('select id from notes')).rejects.toThrow('does not exist');
  await Promise.all([one.drop(), other.drop()]);
  await expect(one.query('select 1')).rejects.toThrow('does not exist');
});

it.each([IdentityConfig, GatewayConfig, HandoffConfig])('satisfies %p', (Config) => {
  const apps = { notes: {}, 'team-chat': { methods: ['email', 'sms'], sms_countries: 'all' } };
  const config = loadConfig(Config, testEnvironment({ apps }, { PORT: '1234' }));
  expect(config).toMatchObject({ production: false, port: 1234, internalPort: 0 });
  expect(new Set(config.apps.all.flatMap(config.clientSecrets)).size).toBe(2);
});

it('never hands out a port twice', async () => {
  expect(new Set(await Promise.all(Array.from({ length: 50 }, freePort))).size).toBe(50);
});

it('retries until a value comes, or gives up with the last error', async () => {
  let tries = 0;
  const third = () => (++tries < 3 ? Promise.reject(new Error(`try ${tries}`)) : tries);
  await expect(eventually(third, { timeoutMs: 0 })).rejects.toThrow('try 1');
  expect(await eventually(third)).toBe(3);
});

it.each([
  [{}, { verdict: 'skip', reason: expect.stringContaining('apt-get install chromium') }],
  [{ POSTERN_NO_SKIP: '1' }, { verdict: 'fail' }],
  [{ CHROMIUM_PATH: '/no/such/program' }, { verdict: 'fail' }],
  [{ CHROMIUM_PATH: process.execPath }, { verdict: 'found', path: process.execPath }],
  [
    { CHROMIUM_PATH: basename(process.execPath), PATH: dirname(process.execPath) },
    { verdict: 'found', path: process.execPath },
  ],
])('looks for a system program (case %#)', (env, expected) => {
  expect(searchFor('chromium', env, [])).toMatchObject(expected);
});
