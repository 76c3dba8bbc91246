import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { eventually } from '@postern/testing';
import { beginHandoff, Person } from '../index';
import { askForCode, ok, signIn, useStack } from '../journeys/stack.fixture';
import { operatorOf } from './operator.fixture';

const upstream = createServer(({ headers }, response) => {
  response.setHeader('content-type', 'application/json').end(JSON.stringify(headers));
});
beforeAll(() => once(upstream.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => upstream.close().closeAllConnections());

const stack = useStack({
  env: { SHUTDOWN_DELAY: '3' },
  config: (starter) => {
    const origin = `http://127.0.0.1:${(upstream.address() as AddressInfo).port}`;
    starter.apps.notes.routes = [
      { methods: ['GET'], path: '/echo/:id', role: 'public', upstream: origin },
    ];
    return starter;
  },
});
const { scrape } = operatorOf(stack);
const api = (path: string) => `${stack.urls.gateway}/v3/notes/${path}`;

/** The value of each series of the metric that has these labels. */
const read = async (service, name: string, labels: Record<string, string> = {}) =>
  (await scrape(service))
    .split('\n')
    .filter(
      (line) =>
        line.startsWith(`postern_${name}{`) &&
        Object.entries(labels).every(([label, value]) => line.includes(`${label}="${value}"`)),
    )
    .map((line) => Number(line.split(' ').at(-1)));

it('counts sign-ins by method and outcome, and replays from zero', async () => {
  const replays = () =>
    read('gateway', 'audit_events_total', { type: 'session.replayed', app: 'notes' });
  expect(await replays()).toEqual([0]);
  const person = new Person();
  const { refresh_token } = await signIn(stack, person);
  const { challenge_id, code } = await askForCode(stack, person);
  await person.post(api('login/otp'), {
    challenge_id,
    code: code === '000000' ? '000001' : '000000',
  });
  for (let use = 0; use < 2; use++) await person.post(api('refresh'), { refresh_token });

  expect(await replays()).toEqual([1]);
  for (const outcome of ['ok', 'invalid_code'])
    expect(
      await read('gateway', 'sign_ins_total', { app: 'notes', method: 'code', outcome }),
    ).toEqual([1]);
});

it.each([
  [{ error: 'access_denied' }, 'cancelled'],
  [{ error: 'server_error' }, 'invalid_flow'],
  [{ code: 'not-issued' }, 'invalid_token'],
])('counts a provider that returns with %j as %s', async (answer, outcome) => {
  const person = new Person();
  const start = `${stack.urls.identity}/v1/auth/google`;
  const state = new URL(
    (await person.browse(`${start}?client_id=notes`)).location,
  ).searchParams.get('state');
  expect(
    (await person.browse(`${start}/callback?${new URLSearchParams({ ...answer, state })}`)).status,
  ).toBe(302);
  expect(await read('identity', 'sign_ins_total', { method: 'google', outcome })).toEqual([1]);
  expect(await read('identity', 'sign_ins_total', { method: 'google', outcome: 'ok' })).toEqual([]);
});

it("times requests by their route's pattern, and lets no request make a label", async () => {
  const { gateway, identity, handoff } = stack.urls;
  for (const url of [
    `${gateway}/echo/stray-1`,
    `${gateway}/echo/stray-2`,
    `${gateway}/stray-3`,
    `${gateway}/v3/stray-4/user`,
    `${identity}/v1/auth/stray-5/callback`,
    `${identity}/stray-6`,
    `${handoff}/stray-7`,
  ])
    await new Person().get(url);
  await new Person().post(`${identity}/api/v1/auth/social/login`, {
    client_id: 'stray-8',
    provider: 'stray-9',
  });

  expect(
    await read('gateway', 'http_request_duration_seconds_count', {
      route: '/echo/:id',
      status: '200',
    }),
  ).toEqual([2]);
  expect(
    await read('gateway', 'http_request_duration_seconds_count', { route: '/v3/:app/user' }),
  ).toEqual([1]);
  for (const service of ['gateway', 'identity', 'handoff'] as const)
    expect(await scrape(service)).not.toContain('stray');
  expect((await new Person().get(`${gateway}/metrics`)).status).toBe(404);
});

it('reports pool use and queue lag', async () => {
  expect(await read('handoff', 'db_connections')).toHaveLength(4);
  expect(await read('handoff', 'db_connections', { state: 'max' })).toEqual([10]);
  await eventually(async () =>
    expect(new Set(await read('identity', 'queue_lag_seconds'))).toEqual(new Set([0])),
  );
});

it("carries the request id and traceparent to the other services' logs and to an upstream", async () => {
  const trace_id = '0af7651916cd43dd8448eb211c80319c';
  const headers = { 'x-request-id': 'traced', traceparent: `00-${trace_id}-b7ad6b7169203331-01` };
  const person = new Person();
  ok(await person.post(api('otp/start'), { identifier: person.email }, { headers }));
  await person.get(beginHandoff(stack.urls.gateway, 'notes').url, { headers });
  expect(ok(await person.get(`${stack.urls.gateway}/echo/1`, { headers }))).toMatchObject(headers);

  for (const [{ logs }] of Object.values(stack.replicas))
    await eventually(() =>
      expect(JSON.parse(logs.find((line) => line.includes('"traced"')))).toMatchObject({
        request_id: 'traced',
        trace_id,
      }),
    );
});

it('asks the client of a proxied route to go elsewhere once SIGTERM has come', async () => {
  const [gateway] = stack.replicas.gateway;
  const stopped = gateway.stop();
  await eventually(() => expect(gateway.ready).toBe(false));
  const { status, headers } = await new Person().get(`${stack.urls.gateway}/echo/1`);
  expect([status, headers.get('connection')]).toEqual([200, 'close']);
  await stopped;
});
