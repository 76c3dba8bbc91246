import { beginHandoff, Person } from '../index';
import { ok, outcome, signInOnDevice, useStack } from './stack.fixture';

const CALLS_ORIGIN = 'https://calls.example';
const stack = useStack({
  config: (starter) => {
    starter.apps.calls.origins.push(CALLS_ORIGIN);
    return starter;
  },
});

let person;
beforeEach(async () => {
  person = new Person();
  await signInOnDevice(stack, person);
});

const proceed = (fields = {}, headers = {}, who = person) =>
  who.post(
    `${stack.urls.identity}/api/v1/session/continue`,
    { client_id: 'notes', identifier: person.email, ...fields },
    { headers },
  );
const newPayload = async () =>
  new URLSearchParams(new URL(ok(await proceed()).redirect_url).hash.slice(1)).get('payload');
const authenticate = async (payload, app = 'notes', headers = {}) =>
  outcome(
    await person.post(`${stack.urls.gateway}/v3/${app}/authenticate`, { payload }, { headers }),
  );

it('refuses a payload that is replayed', async () => {
  const payload = await newPayload();
  expect(await authenticate(payload)).toBe('200');
  expect(await authenticate(payload)).toBe('401 token_spent');
  expect(await authenticate(Buffer.from(payload, 'base64').toString('base64url'))).toBe(
    '401 token_spent',
  );
});

it('refuses a payload that is altered, or is meant for another app', async () => {
  const payload = await newPayload();
  for (const index of [0, 40, -1]) {
    const bytes = Buffer.from(payload, 'base64');
    bytes[(index + bytes.length) % bytes.length] ^= 1;
    expect(await authenticate(bytes.toString('base64'))).toBe('401 invalid_payload');
  }
  expect(await authenticate(payload, 'calls')).toBe('401 invalid_payload');
  expect(await authenticate(payload)).toBe('200');
});

it("refuses a handoff's result as a payload, and in another browser", async () => {
  const login = new URL(
    (await person.browse(beginHandoff(stack.urls.gateway, 'notes').url)).location,
  );
  const { redirect_url } = ok(await proceed(Object.fromEntries(login.searchParams)));
  expect(await authenticate(new URL(redirect_url).searchParams.get('payload'))).toBe(
    '401 invalid_token',
  );
  expect((await new Person().browse(redirect_url)).status).toBe(401);
  expect((await person.browse(redirect_url)).status).toBe(200);
});

it('refuses an account that is signed in on another device only', async () => {
  const other = new Person();
  await signInOnDevice(stack, other);
  expect(outcome(await proceed({ identifier: other.email }))).toBe('403 account_not_on_device');
});

it("refuses a request from another app's origin", async () => {
  const headers = { origin: CALLS_ORIGIN };
  const replies = [
    await proceed({}, headers),
    await person.get(`${stack.urls.identity}/session/check?client_id=notes`, { headers }),
    await person.post(
      `${stack.urls.identity}/api/v1/auth/logout`,
      { client_id: 'notes' },
      { headers },
    ),
  ];
  expect(replies.map(outcome)).toEqual(Array(3).fill('403 origin_not_allowed'));
  expect(await authenticate(await newPayload(), 'notes', headers)).toBe('403 origin_not_allowed');
  ok(await proceed({ client_id: 'calls' }, headers));
});

it('refuses cookies from before the latest sign-in, alone or mixed with the new', async () => {
  const held = async () =>
    Object.fromEntries(
      (await person.cookies.getCookies(stack.urls.identity)).map((c) => [c.key, c.value]),
    );
  const withCookies = async (token, device) =>
    outcome(
      await proceed(
        {},
        { cookie: `idp_token=${token.idp_token}; idp_device_id=${device.idp_device_id}` },
        new Person(),
      ),
    );
  const earlier = await held();
  expect(await withCookies(earlier, earlier)).toBe('200');
  await signInOnDevice(stack, person, new Person().email);
  const latest = await held();

  expect(await withCookies(earlier, earlier)).toBe('401 unauthenticated');
  expect(await withCookies(earlier, latest)).toBe('401 unauthenticated');
  expect(await withCookies(latest, earlier)).toBe('401 unauthenticated');
  expect(await withCookies(latest, latest)).toBe('200');
});
