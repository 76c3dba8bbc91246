// oidc-provider at its cheapest: a public client, opaque tokens, and no `openid` scope, so no ID
// token is signed.
//
// Not like for like, in its favour: it reads no user, stores tokens unhashed, cannot repeat a lost
// reply, and has no request log, metrics or rate limits.
// In Postern's favour: its adapter interface makes a refresh several statements and three commits,
// one of them to store the access token, which Postern signs and does not store.
import { generateKeyPairSync, randomBytes, randomUUID } from 'node:crypto';
import Provider from 'oidc-provider';
import { PostgresAdapter } from './oidc-adapter.js';
import { origin, serve } from './serve.js';

const clientId = 'notes';
const scope = 'offline_access';
const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

const provider = new Provider(origin, {
  adapter: PostgresAdapter,
  clients: [
    {
      client_id: clientId,
      token_endpoint_auth_method: 'none',
      grant_types: ['authorization_code', 'refresh_token'],
      redirect_uris: ['https://notes.example.com/callback'],
    },
  ],
  cookies: { keys: [randomBytes(32).toString('base64url')] },
  jwks: { keys: [privateKey.export({ format: 'jwk' })] },
  features: { devInteractions: { enabled: false }, dPoP: { enabled: false } },
  findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
  rotateRefreshToken: true,
  ttl: { AccessToken: 3600, RefreshToken: 43_200, Grant: 43_200 },
});
provider.on('server_error', (_, error) => console.error(error));

/** Set-up, not timed: what an authorization code would have been exchanged for. */
async function newSession() {
  const accountId = randomUUID();
  const grant = new provider.Grant({ accountId, clientId });
  grant.addOIDCScope(scope);
  const [grantId, client] = [await grant.save(), await provider.Client.find(clientId)];
  const token = { accountId, client, grantId, scope, gty: 'authorization_code' };
  return new provider.RefreshToken(token).save();
}

const callback = provider.callback();
serve(async (request, response) =>
  request.url === '/new-session' ? response.end(await newSession()) : callback(request, response),
);
