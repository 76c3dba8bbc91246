import { createHmac } from 'node:crypto';
import { formOf, startProviders } from './providers.fixture';

let world, secret;
beforeAll(async () => {
  world = await startProviders();
  secret = world.env.FACEBOOK_APP_SECRET_NOTES;
});
afterAll(() => world.close());

const tokenWith = async (claims) => (await world.providers.token('facebook', claims)).token;
const graph = (path, query) => world.call(`graph.facebook.com/v24.0/${path}?${formOf(query)}`);
const debug = (input_token, access_token = `web|${secret}`) =>
  graph('debug_token', { input_token, access_token });
const me = (access_token, changes) =>
  graph('me', {
    access_token,
    fields: 'id,email',
    appsecret_proof: createHmac('sha256', secret).update(access_token).digest('hex'),
    ...changes,
  });
const refusal = (error) => [400, { error: { type: 'OAuthException', ...error } }];

it('adds its fragment to the callback', async () => {
  expect((await world.consent('facebook')).location).toMatch(/#_=_$/);
});

it('gives the fields that are asked for, to a caller with a proof', async () => {
  const { access_token } = await world.signIn('facebook', { sub: '7' });
  expect(await me(access_token)).toEqual([200, { id: '7', email: 'ada@example.com' }]);
  expect(await debug(access_token)).toMatchObject([
    200,
    { data: { is_valid: true, app_id: 'web', user_id: '7' } },
  ]);
  for (const appsecret_proof of [undefined, 'wrong']) {
    expect(await me(access_token, { appsecret_proof })).toMatchObject(refusal({ code: 100 }));
  }
  expect(await debug(access_token, 'web|wrong')).toMatchObject(refusal({ code: 190 }));
});

it('tells another app’s token apart at debug_token alone', async () => {
  const token = await tokenWith({ app_id: 'foreign', id: '8' });
  expect(await me(token)).toEqual([200, { id: '8' }]);
  expect(await debug(token)).toMatchObject(refusal({ code: 100 }));
});

it('refuses an expired token, and a Limited Login token, on Graph', async () => {
  const [expired, limited] = [await tokenWith({ exp: 1 }), await tokenWith({ nonce: 'n' })];
  expect(await world.verified('facebook', limited)).toMatchObject({ nonce: 'n' });
  expect(await me(expired)).toMatchObject(refusal({ code: 190, error_subcode: 463 }));
  expect(await me(limited)).toMatchObject(refusal({ code: 190 }));
  for (const token of [expired, limited]) {
    expect(await debug(token)).toMatchObject([
      200,
      { data: { is_valid: false, error: { code: 190 } } },
    ]);
  }
});
