import { outcome, useGateway } from '../gateway.fixture';

const [NOTES, CHAT, LISTED] = ['https://notes.test', 'https://chat.test', 'https://tools.test'];
const gateway = useGateway(
  { default_app: 'notes', apps: { chat: { origins: [CHAT] }, notes: { origins: [NOTES] } } },
  { CORS_ALLOWED_ORIGINS: LISTED },
);

describe('aliases', () => {
  const CAPABILITIES = '/api/v1/mobile/auth/capabilities';

  it.each([
    ['', {}, 'notes'],
    ['?app=chat', {}, 'chat'],
    ['', { 'x-app': 'chat' }, 'chat'],
    ['?app=notes', { 'x-app': 'chat' }, 'chat'],
    ['?app=constructor', {}, 'unknown_app'],
    ['?app=chat&app=notes', {}, 'unknown_app'],
  ])('take the app from %j and %j', async (query, headers, expected) => {
    const { body } = await gateway.http.get(CAPABILITIES + query).set(headers);
    expect(body.app ?? body.code).toBe(expected);
  });

  it.each(['/v1/auth/refresh', '/auth/refresh', '/api/v1/mobile/auth/refresh', '/v3/chat/refresh'])(
    "%s refreshes in the token's app, whatever X-App says",
    async (path) => {
      const { refresh_token, user } = await gateway.signIn('chat');
      const { body } = await gateway.post(path, { refresh_token }).set('x-app', 'notes');
      expect(body.user).toEqual(user);
    },
  );

  it.each(['/user', '/users/me', '/v1/users/me', '/v3/chat/user'])(
    "%s reads, changes and deletes the bearer's user",
    async (path) => {
      const session = await gateway.signIn('chat');
      expect((await gateway.as(session, 'get', `${path}?app=notes`)).body).toEqual(session.user);
      expect((await gateway.as(session, 'patch', path).send({ bio: 'Hi' })).body.bio).toBe('Hi');
      await gateway.as(session, 'delete', path).expect(204);
    },
  );

  it('/api/v1/mobile/auth/revoke finds the app from either token', async () => {
    const [one, other] = [await gateway.signIn('chat'), await gateway.signIn('chat')];
    await gateway
      .post('/api/v1/mobile/auth/revoke', { refresh_token: one.refresh_token })
      .expect(204);
    await gateway.as(other, 'post', '/api/v1/mobile/auth/revoke').expect(204);
    expect(await gateway.standing(one, other)).toEqual(Array(2).fill('401 session_ended'));
  });
});

it("never lets a credential override the path's app", async () => {
  const session = await gateway.signIn('chat');
  const { refresh_token } = session;
  expect(outcome(await gateway.as(session, 'get', '/v3/notes/user'))).toBe('401 invalid_token');
  expect(outcome(await gateway.post('/v3/notes/refresh', { refresh_token }))).toBe(
    '401 invalid_token',
  );
  expect(outcome(await gateway.post('/v3/notes/logout', { refresh_token }))).toBe(
    '401 invalid_token',
  );
  expect(outcome(await gateway.as(session, 'get', '/v3/nope/user'))).toBe('404 unknown_app');
  expect(outcome(await gateway.refresh(refresh_token))).toBe('200');
});

it('describes an app to its clients', async () => {
  expect((await gateway.http.get('/v3/chat/capabilities')).body).toMatchObject({
    app: 'chat',
    methods: ['email'],
    host_allowlist: ['localhost', '127.0.0.1'],
    lifetimes: { access_token: 3600, refresh_token: 43_200, exchange_access_token: 900 },
  });
});

it.each([
  [NOTES, '200', NOTES],
  [LISTED, '200', LISTED],
  [CHAT, '403 origin_not_allowed', CHAT],
  ['https://notes.test.evil.test', '403 origin_not_allowed', undefined],
  ['null', '403 origin_not_allowed', undefined],
])('answers a sign-in to notes from %s with %s', async (origin, expected, allowed) => {
  const path = '/v3/notes/login/idp';
  const preflight = await gateway.http
    .options(path)
    .set({ origin, 'access-control-request-method': 'POST' });
  expect(preflight.headers['access-control-allow-origin']).toBe(allowed);
  const token = await gateway.identityToken('notes');
  const reply = await gateway.post(path, { token }).set({ origin });
  expect([outcome(reply), reply.headers['access-control-allow-origin']]).toEqual([
    expected,
    allowed,
  ]);
});
