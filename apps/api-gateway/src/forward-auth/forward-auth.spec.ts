import { GATEWAY_URL, outcome, useGateway } from '../gateway.fixture';

const HOME = 'https://app.example.test';
const origins = [HOME];
const gateway = useGateway(
  {
    apps: {
      nginx: { origins, forward_auth: 'nginx', cookie_domain: 'example.test' },
      traefik: { origins, forward_auth: 'traefik' },
      envoy: { origins, forward_auth: 'envoy' },
      unset: { origins },
    },
  },
  { GATEWAY_URL: 'https://auth.example.test', CORS_ALLOWED_ORIGINS: GATEWAY_URL },
);

it('answers 200 with the user, or 401 or 403', async () => {
  const session = await gateway.signIn('nginx');
  const { headers } = await gateway
    .as(session, 'get', '/v3/nginx/verify')
    .set('x-user-role', 'admin')
    .expect(200);
  expect(headers).toMatchObject({
    'x-user-id': session.user.id,
    'x-user-ulk': session.user.ulk,
    'x-user-role': 'verified_user',
  });
  await gateway.as(session, 'post', '/v3/nginx/verify').type('json').send('{').expect(200);
  await gateway.as(session, 'get', '/v3/nginx/verify?role=host').expect(403);
  await gateway.as(session, 'get', '/v3/nginx/verify?role=root').expect(400);
  await gateway.as(session, 'get', '/v3/nginx/verify?role=host&role=guest').expect(400);
  await gateway.as(session, 'get', '/v3/traefik/verify').expect(401);
  await gateway.http
    .get('/v3/nginx/verify')
    .accept('html')
    .expect(401)
    .expect('www-authenticate', /^Bearer/);
});

it('never answers a preflight with a 2xx, which a proxy takes as a yes', async () => {
  for (const path of ['/v3/traefik/verify', '/v3/envoy/verify/user/x'])
    await gateway.http
      .options(path)
      .set({ origin: HOME, 'access-control-request-method': 'GET' })
      .expect(401);
});

it.each([
  ['nginx', 'get', { 'x-original-method': 'GET' }, 200],
  ['nginx', 'get', { 'x-original-method': 'POST', 'x-forwarded-method': 'GET' }, 403],
  ['nginx', 'get', { 'x-forwarded-method': 'GET' }, 403],
  ['nginx', 'get', { 'x-original-method': 'PURGE' }, 403],
  ['nginx', 'get', { 'x-original-method': 'POST', origin: HOME }, 200],
  ['nginx', 'get', { 'x-original-method': 'GET', origin: GATEWAY_URL }, 403],
  ['traefik', 'get', { 'x-forwarded-method': 'GET' }, 200],
  ['traefik', 'get', { 'x-forwarded-method': 'PUT', 'x-original-method': 'GET' }, 403],
  ['traefik', 'get', { 'x-original-method': 'GET' }, 403],
  ['envoy', 'get', {}, 200],
  ['envoy', 'post', { 'x-original-method': 'GET', 'x-forwarded-method': 'GET' }, 403],
  ['envoy', 'post', { origin: HOME }, 200],
  ['unset', 'get', { 'x-original-method': 'GET', 'x-forwarded-method': 'GET' }, 403],
])('a cookie through %s by %s with %j gets %d', async (app, method, headers, status) => {
  const path = `/v3/${app}/verify${app === 'envoy' ? '/user/page' : ''}`;
  await gateway.http[method](path)
    .set({ cookie: await gateway.cookieFor(app), ...headers })
    .expect(status);
});

it.each(['/', '/x?role=guest', '/guest/x', '/x?app=nginx', `/${'long'.repeat(100)}`])(
  "takes Envoy's role from the prefix, whatever the client adds (%#)",
  async (added) => {
    const session = await gateway.signIn('envoy');
    expect(outcome(await gateway.as(session, 'get', `/v3/envoy/verify/admin${added}`))).toBe(
      '403 insufficient_role',
    );
    await gateway.as(session, 'get', `/v3/envoy/verify/user${added}`).expect(200);
  },
);

it('shares the cookie with other hosts only under cookie_domain', async () => {
  const cleared = async (app: string) => {
    const reply = await gateway
      .post(`/v3/${app}/logout`)
      .set({ cookie: await gateway.cookieFor(app), origin: HOME });
    return reply.get('Set-Cookie')[0];
  };
  expect(await gateway.setCookieFor('nginx')).toMatch(
    /^__Secure-postern_session_nginx=.*Domain=example.test;.*Secure/,
  );
  expect(await cleared('nginx')).toMatch(/^__Secure-postern_session_nginx=;.*Domain=example.test;/);
  expect(await gateway.setCookieFor('traefik')).toMatch(/^__Host-(?!.*Domain)/);
});
