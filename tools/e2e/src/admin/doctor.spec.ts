import { jest } from '@jest/globals';
import { APPLE_ASSOCIATION_PATH } from '@postern/config';
import { createTestDatabase, eventually } from '@postern/testing';
import { Person } from '../index';
import { ok, useStack } from '../journeys/stack.fixture';
import { cliFor } from './cli.fixture';
import { useFaults } from './faults.fixture';

jest.setTimeout(120_000);
const stack = useStack({
  config: (starter) => {
    starter.apps.notes.ios = { app_ids: ['ABCDE12345.com.example.notes'] };
    return starter;
  },
});
const { run, json } = cliFor(stack);
const { variant, running, editedConfig, server } = useFaults(stack);

/** Exactly these findings, so a fault that is named wrongly or twice fails too. */
async function expectFaults(flags: string[], expected: [code: string, problem: RegExp][]) {
  const { status, stdout } = await run(['doctor', '--json', ...flags]);
  const byCode = (a, b) => a.code.localeCompare(b.code);
  expect(JSON.parse(stdout).findings.sort(byCode)).toEqual(
    expected
      .map(([code, problem]) => ({
        code,
        level: 'fault',
        problem: expect.stringMatching(problem),
        fix: expect.stringMatching(/\w/),
      }))
      .sort(byCode),
  );
  expect(status).toBe(1);
}

it('finds nothing wrong with a healthy stack', async () => {
  expect(await run(['doctor'])).toEqual({ status: 0, stdout: 'No faults found.\n', stderr: '' });
});

it('names secrets that differ, a wrong issuer and a wrong JWKS address', async () => {
  const flags = await running('handoff', {
    IDP_CLIENT_SECRET_CALLS: 'another',
    INTERNAL_API_KEY: 'another',
    IDP_ISSUER: stack.addresses.identity.directUrl,
    IDP_JWKS_URL: `${stack.addresses.gateway.directUrl}/.well-known/jwks.json`,
  });
  await expectFaults(flags, [
    ['client_secret_differs', /^IDP_CLIENT_SECRET_CALLS differs: handoff-service/],
    ['internal_key_differs', /handoff-service does not accept/],
    ['wrong_issuer', /127\.0\.0\.1:\d+ at handoff-service/],
    ['wrong_jwks_url', /handoff-service .* lack the one/],
  ]);
});

it('takes a rotation for what it is, and shows no secret', async () => {
  const { ADMIN_API_KEY, IDP_CLIENT_SECRET_NOTES } = stack.secrets;
  const flags = await running('handoff', {
    IDP_CLIENT_SECRET_NOTES: 'the-next-secret',
    ALTERNATE_IDP_CLIENT_SECRET_NOTES: IDP_CLIENT_SECRET_NOTES,
    ADMIN_API_KEY: 'the-next-key',
    ALTERNATE_ADMIN_API_KEY: ADMIN_API_KEY,
  });
  expect(await json('doctor', ...flags)).toMatchObject({
    healthy: true,
    findings: [{ code: 'rotation_under_way', level: 'note' }],
  });
  const status = (bearer: string) => new Person().get(`${flags[1]}/admin/status`, { bearer });
  const [one, other] = [await status(ADMIN_API_KEY), await status('the-next-key')];
  for (const secret of Object.values(stack.secrets)) expect(one.text).not.toContain(secret);
  expect(ok(one).secrets).not.toEqual(ok(other).secrets);
});

it('names a clock that is off, and keys that cannot be fetched', async () => {
  const fast = 'const { now } = Date; Date.now = () => now() + 90000';
  const flags = await running('handoff', {
    NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(fast)}`,
    IDP_JWKS_URL: `${stack.addresses.identity.directUrl}/jwks`,
  });
  await expectFaults(flags, [
    ['clock_skew', /handoff-service is (8\d|9\d) seconds ahead of that of/],
    ['clock_skew', /handoff-service is (8\d|90) seconds ahead of its database/],
    ['wrong_jwks_url', /handoff-service gets no keys .* 404/],
  ]);
});

it('names swapped addresses, missing origins and config files that differ', async () => {
  const config = editedConfig(({ apps: { notes, calls } }) => {
    [notes.redirect_url, notes.platform_url] = [notes.platform_url, notes.redirect_url];
    calls.redirect_url = 'http://calls.localhost/callback';
  });
  await expectFaults(
    [...(await running('gateway', config)), '--origin', 'http://other.localhost/page'],
    [
      ['urls_swapped', /^notes goes to/],
      ['origin_not_allowed', /^calls sends sign-ins to http:\/\/calls\.localhost,/],
      ['origin_not_allowed', /at http:\/\/other\.localhost from/],
      ['config_differs', /identity-service .* apps\.notes, apps\.calls\./],
      ['config_differs', /handoff-service .* apps\.notes, apps\.calls\./],
    ],
  );
});

it('names a mail server and a service that cannot be reached', async () => {
  const dead = await server();
  const flags = await running('identity', {
    SMTP_URL: `smtp://mailer:mail-password@${dead}`,
    GATEWAY_INTERNAL_URL: stack.addresses.gateway.directUrl,
  });
  await expectFaults(
    [...flags, '--handoff', `http://${dead}`],
    [
      ['smtp_unreachable', /^(?!.*mail-password)identity-service cannot use the mail server/],
      ['peer_unreachable', /GATEWAY_INTERNAL_URL/],
      ['service_unreachable', /^handoff-service at .* did not answer/],
    ],
  );
});

it('names what a wrong site at the public addresses does, though the services agree', async () => {
  const site = await server(({ url }, response) => {
    const details = [{ appID: 'ABCDE12345.com.example.notes', paths: ['/auth/*'] }];
    if (url === APPLE_ASSOCIATION_PATH) response.end(JSON.stringify({ applinks: { details } }));
    else response.writeHead(404).end();
  });
  const env = { GATEWAY_URL: `http://${site}`, IDP_ISSUER: `http://${site}` };
  const started = (['gateway', 'identity', 'handoff'] as const).map((name) => running(name, env));
  const flags = (await Promise.all(started)).flat();
  await expectFaults(flags, [
    ['association_captures_sign_in', /open \/auth\/mobile\/handoff/],
    ['wrong_issuer', /does not lead to identity-service/],
    ['wrong_gateway_url', /does not lead to api-gateway/],
    ...Array(4).fill(['origin_not_allowed', /preflight/]),
  ]);
  expect((await json('doctor', '--internal-only', ...flags)).findings).toEqual([]);
});

it('names pending migrations, which `migrate` then applies', async () => {
  const database = await createTestDatabase();
  const { replica, flags } = await variant('handoff', {
    DATABASE_URL: database.url,
    MIGRATE_ON_START: 'false',
  });
  const ready = replica.start();
  try {
    await eventually(async () => ok(await new Person().get(`${flags[1]}/health/live`)), {
      timeoutMs: 60_000,
    });
    await expectFaults(flags, [['migrations_pending', /handoff-service .* CreateOneTimeTokens/]]);
    expect((await run(['migrate', '--check', ...flags])).status).toBe(1);
    expect((await json('migrate', ...flags)).migrations[0]).toMatchObject({
      service: 'handoff',
      state: 'applied',
    });
    await ready;
    expect((await json('doctor', ...flags)).findings).toEqual([]);
  } finally {
    ready.catch(() => undefined);
    await database.drop();
  }
  await expectFaults(flags, [['database_unreachable', /^handoff-service/]]);
});
