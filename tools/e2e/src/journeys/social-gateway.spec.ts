import { PROVIDERS } from '@postern/config';
import { beginHandoff, deepLinkIn, Person } from '../index';
import { formPostIn, inParallel, ok, outcome, signIn, useStack } from './stack.fixture';

const stack = useStack();
const tokenOf = async (provider, claims = {}) =>
  (await stack.sandbox.providers.token(provider, claims)).token;
const native = async (provider, claims) =>
  new Person().post(`${stack.urls.gateway}/v3/notes/login/${provider}`, {
    token: await tokenOf(provider, claims),
  });

/** Follows redirects to a page, or to the app. */
async function follow(person: Person, url: string, form?) {
  const reply = await person.browse(url, form);
  const onward = reply.location && !reply.location.startsWith(`${stack.urls.sandbox}/`);
  return onward ? follow(person, reply.location) : { ...reply, url };
}

async function throughProvider(person: Person, start: string) {
  const screen = await follow(person, start);
  let end = await follow(person, screen.url, { email: person.email, name: 'Ada' });
  if (end.url === screen.url) end = await follow(person, ...formPostIn(end));
  return { asked: Object.fromEntries(new URL(screen.url).searchParams), end };
}

const FORCED = {
  google: { prompt: 'select_account' },
  apple: {},
  line: { prompt: 'consent' },
  facebook: { auth_type: 'reauthorize' },
};

describe.each(PROVIDERS)('%s', (provider) => {
  it('signs one user in natively at every address', async () => {
    const [person, token, { gateway }] = [new Person(), await tokenOf(provider), stack.urls];
    const { user } = ok(await person.post(`${gateway}/v3/notes/login/${provider}`, { token }));
    const same = { id: user['id'] };
    for (const body of [{ token }, { id_token: token }])
      expect(ok(await person.post(`${gateway}/v1/auth/${provider}`, body)).user).toMatchObject(
        same,
      );

    const enveloped = ok(await person.post(`${gateway}/api/v1/auth/${provider}`, { token }));
    expect(enveloped).toMatchObject({
      success: true,
      data: { refresh_token: expect.any(String), user: same },
    });
    expect((await person.get(`${gateway}/user`, { bearer: enveloped.data['token'] })).status).toBe(
      200,
    );
  });

  it('ends in a cookie session from /v1/auth', async () => {
    const person = new Person();
    const { asked, end } = await throughProvider(
      person,
      `${stack.urls.gateway}/v1/auth/${provider}`,
    );
    expect([asked.prompt, asked.auth_type]).toEqual([undefined, undefined]);
    expect(new URL(end.location).origin).toBe(stack.urls.sandbox);
    expect((await person.get(`${stack.urls.gateway}/user`)).status).toBe(200);
  });

  it("ends in a one-time token under the app's PKCE, after the provider's screen", async () => {
    const [person, handoff] = [new Person(), beginHandoff(stack.urls.gateway, 'notes')];
    const start = `${stack.urls.gateway}/v1/auth/${provider}${new URL(handoff.url).search}&platform=mobile`;
    const { asked, end } = await throughProvider(person, start);
    expect(asked).toMatchObject(FORCED[provider]);

    const body = handoff.exchangeFor(deepLinkIn(end));
    const exchange = (changes = {}) =>
      new Person().post(`${stack.urls.gateway}/v3/notes/exchange`, { ...body, ...changes });
    expect((await exchange({ code_verifier: 'v'.repeat(43) })).status).toBe(401);
    expect(ok(await exchange())).toHaveProperty('refresh_token');
    expect((await exchange()).status).toBe(401);
  });
});

it('gives an address that signs in with LINE', async () => {
  const person = new Person();
  const { url, state } = ok(await person.get(`${stack.urls.gateway}/api/v1/auth/line/url`));
  expect(url).toContain(`state=${state}`);
  expect((await throughProvider(person, String(url))).asked.redirect_uri).toContain('/line/');
  expect((await person.get(`${stack.urls.gateway}/user`)).status).toBe(200);
});

it("gives an email's user only to a provider that vouches for it", async () => {
  const person = new Person();
  const { email } = person;
  const squatter = ok(await native('line', { email })).user['id'];
  const owner = (await signIn(stack, person)).user['id'];
  expect(owner).not.toBe(squatter);
  expect(ok(await native('apple', { email })).user['id']).toBe(owner);
  expect(outcome(await native('facebook', { email }))).toBe('409 link_required');
});

it('makes one user of first sign-ins at once', async () => {
  const replies = await inParallel(6, () => native('line', { sub: 'at-once' }));
  expect(new Set(replies.map((reply) => ok(reply).user['id'])).size).toBe(1);
});

it('names what is wrong with a request', async () => {
  const post = async (provider, body) =>
    outcome(await new Person().post(`${stack.urls.gateway}/v3/notes/login/${provider}`, body));
  expect(await post('google', {})).toBe('400 invalid_request');
  expect(await post('google', { token: 'nonsense' })).toBe('401 invalid_token');
  expect(await post('myspace', { token: 'nonsense' })).toBe('404 not_found');
});

it("passes on a provider's silence as its own 503", async () => {
  stack.sandbox.providers.fail('facebook', 'hang');
  const reply = await native('facebook', {}).finally(() =>
    stack.sandbox.providers.fail('facebook', null),
  );
  expect(outcome(reply)).toBe('503 unavailable');
  expect(reply.body.detail).toContain('Facebook');
});
