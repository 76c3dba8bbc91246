import { createHash, createPrivateKey } from 'node:crypto';
import { loadConfigFile } from '@postern/config';
import { testEnvironment } from '@postern/testing';
import { createLocalJWKSet, jwtVerify, SignJWT } from 'jose';
import { startSandbox } from '../sandbox';

export const IDENTITY = 'http://localhost:4';
export const VERIFIER = 'v'.repeat(43);
export const now = () => Math.floor(Date.now() / 1000);

const providersOf = (id) => ({
  google: { client_id: id, native_client_ids: [`${id}.ios`] },
  apple: {
    client_id: id,
    native_client_ids: [`${id}.ios`],
    team_id: 'TEAM000001',
    key_id: id.toUpperCase().padEnd(10, '0'),
  },
  line: { client_id: id },
  facebook: { client_id: id },
});

/** `notes` and `twin` share the client `web`; `other` has its own; `plain` has no provider. */
export function testApps(shared = {}) {
  const app = (id) => ({ ...shared, providers: providersOf(id) });
  const apps = { plain: {}, notes: app('web'), twin: app('web'), other: app('other') };
  return loadConfigFile(testEnvironment({ apps }).POSTERN_CONFIG, false).apps;
}

export const ENDPOINTS = {
  google: {
    authorize: 'accounts.google.com/o/oauth2/v2/auth',
    token: 'oauth2.googleapis.com/token',
    keys: 'www.googleapis.com/oauth2/v3/certs',
    secret: 'GOOGLE_CLIENT_SECRET',
    query: { scope: 'openid email profile' },
  },
  apple: {
    authorize: 'appleid.apple.com/auth/authorize',
    token: 'appleid.apple.com/auth/token',
    keys: 'appleid.apple.com/auth/keys',
    query: { scope: 'name email', response_mode: 'form_post' },
  },
  line: {
    authorize: 'access.line.me/oauth2/v2.1/authorize',
    token: 'api.line.me/oauth2/v2.1/token',
    keys: 'api.line.me/oauth2/v2.1/certs',
    secret: 'LINE_CHANNEL_SECRET',
    query: { scope: 'openid profile email' },
  },
  facebook: {
    authorize: 'www.facebook.com/v24.0/dialog/oauth',
    token: 'graph.facebook.com/v24.0/oauth/access_token',
    keys: 'limited.facebook.com/.well-known/oauth/openid/jwks/',
    secret: 'FACEBOOK_APP_SECRET',
    query: { scope: 'email,public_profile' },
  },
};

export const formOf = (fields) =>
  new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined));

/** Starts the stand-ins, with a client for them that does everything right unless told otherwise. */
export async function startProviders(identityUrl = IDENTITY) {
  const sandbox = await startSandbox({ providers: { apps: testApps(), identityUrl } });
  const { env } = sandbox;
  const urlOf = (path) => `${env.PROVIDER_STAND_IN_URL}/${path}`;
  const callback = (name) => `${identityUrl}/v1/auth/${name}/callback`;

  async function call(path, init) {
    const response = await fetch(urlOf(path), init);
    const text = await response.text();
    return [response.status, text && JSON.parse(text)];
  }
  const post = (path, fields) => call(path, { method: 'POST', body: formOf(fields) });

  const appleSecret = (claims = {}, { kid = 'WEB0000000', app = 'NOTES' } = {}) =>
    new SignJWT({
      iss: 'TEAM000001',
      sub: 'web',
      aud: 'https://appleid.apple.com',
      iat: now(),
      exp: now() + 60,
      ...claims,
    })
      .setProtectedHeader({ alg: 'ES256', kid })
      .sign(createPrivateKey(env[`APPLE_PRIVATE_KEY_${app}`]));

  function authorizeUrl(name, changes = {}) {
    const query = formOf({
      client_id: 'web',
      redirect_uri: callback(name),
      response_type: 'code',
      state: 'state1',
      nonce: 'nonce1',
      code_challenge: createHash('sha256').update(VERIFIER).digest('base64url'),
      code_challenge_method: 'S256',
      ...ENDPOINTS[name].query,
      ...changes,
    });
    return urlOf(`${ENDPOINTS[name].authorize}?${query}`);
  }

  /** Submits the consent page, and gives what would reach the redirect URI. */
  async function consent(name, fields = {}, query = {}) {
    const body = formOf({ email: 'ada@example.com', name: 'Ada King', ...fields });
    const response = await fetch(authorizeUrl(name, query), {
      method: 'POST',
      body,
      redirect: 'manual',
    });
    const location = response.headers.get('location');
    if (location) return { ...Object.fromEntries(new URL(location).searchParams), location };
    const inputs = (await response.text()).matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g);
    return Object.fromEntries(
      [...inputs].map(([, key, value]) => [key, value.replaceAll('&quot;', '"')]),
    );
  }

  const redeem = async (name, code, changes = {}) =>
    post(ENDPOINTS[name].token, {
      grant_type: 'authorization_code',
      code,
      redirect_uri: callback(name),
      client_id: 'web',
      client_secret:
        name === 'apple' ? await appleSecret() : env[`${ENDPOINTS[name].secret}_NOTES`],
      code_verifier: VERIFIER,
      ...changes,
    });

  const signIn = async (name, fields) =>
    (await redeem(name, (await consent(name, fields)).code))[1];

  async function verified(name, token) {
    const [, keys] = await call(ENDPOINTS[name].keys);
    return (await jwtVerify(token, createLocalJWKSet(keys))).payload;
  }

  return {
    ...sandbox,
    urlOf,
    call,
    post,
    appleSecret,
    authorizeUrl,
    consent,
    redeem,
    signIn,
    verified,
  };
}
