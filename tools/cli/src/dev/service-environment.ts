import { type AppConfig, appVariable, type Env } from '@postern/config';
import type { Service } from '../services';
import { type Addresses, LOOPBACK } from './addresses';
import { encryptionKeyName, type Secrets } from './secrets';

export interface Stack {
  addresses: Addresses;
  configPath: string;
  apps: readonly Pick<AppConfig, 'key'>[];
  secrets: Secrets;
  /** Absent when the user names a database. */
  databaseUrl?: string;
  sandboxEnv: Env;
}

/** What Node itself needs to run as the user expects. */
const SYSTEM = /^(PATH|HOME|TMPDIR|TZ|NODE_OPTIONS|NODE_EXTRA_CA_CERTS)$/;
const SHARED =
  /^(CORS_ALLOWED_ORIGINS|REDIS_URL|LOG_LEVEL|DATABASE_URL|IDP_ISSUER|IDP_CLIENT_SECRET_\w+)(_FILE)?$/;
const WEBHOOKS = /^WEBHOOK_SECRET_/;
const OVERRIDES: Record<Service, RegExp[]> = {
  identity: [SYSTEM, SHARED, WEBHOOKS],
  handoff: [SYSTEM, SHARED, /^IDP_JWKS_URL(_FILE)?$/],
  gateway: [SYSTEM, SHARED, WEBHOOKS, /^IDP_/],
};

/** A service gets only its own variables, as it would in production, and the user's overrides. */
export function serviceEnvironment(service: Service, stack: Stack, userEnv: Env): Env {
  const overrides = Object.entries(userEnv).filter(
    ([name, value]) => value && OVERRIDES[service].some((pattern) => pattern.test(name)),
  );
  // A service refuses to have both NAME and NAME_FILE.
  const overridden = new Set(overrides.map(([name]) => name.replace(/_FILE$/, '')));
  const defaults = Object.entries(defaultsFor(service, stack)).filter(
    ([name, value]) => value && !overridden.has(name),
  );
  return Object.fromEntries([...defaults, ...overrides]);
}

function defaultsFor(service: Service, stack: Stack): Env {
  const { addresses, secrets } = stack;
  const { gateway, identity, handoff } = addresses;
  const perApp = (prefix: string): Env =>
    Object.fromEntries(
      stack.apps.map((app) => appVariable(prefix, app)).map((name) => [name, secrets[name]]),
    );
  const keys = { IDP_JWKS_URL: `${identity.directUrl}/.well-known/jwks.json` };
  const webhooks = Object.fromEntries(
    Object.entries(secrets).filter(([name]) => WEBHOOKS.test(name)),
  );
  const own: Record<Service, Env> = {
    identity: { GATEWAY_INTERNAL_URL: gateway.internalUrl, ...webhooks, ...stack.sandboxEnv },
    handoff: keys,
    gateway: {
      ...keys,
      IDP_INTERNAL_URL: identity.internalUrl,
      HANDOFF_URL: handoff.directUrl,
      HANDOFF_INTERNAL_URL: handoff.internalUrl,
      ...perApp('JWT_SECRET'),
      ...webhooks,
    },
  };
  return {
    NODE_ENV: 'development',
    POSTERN_CONFIG: stack.configPath,
    HOST: LOOPBACK,
    PORT: String(addresses[service].port),
    INTERNAL_PORT: String(addresses[service].internalPort),
    TRUSTED_PROXIES: '127.0.0.0/8,::1',
    DATABASE_URL: stack.databaseUrl,
    ENCRYPTION_KEY: secrets[encryptionKeyName(service)],
    INTERNAL_API_KEY: secrets.INTERNAL_API_KEY,
    ADMIN_API_KEY: secrets.ADMIN_API_KEY,
    GATEWAY_URL: gateway.publicUrl,
    IDP_ISSUER: identity.publicUrl,
    ...perApp('IDP_CLIENT_SECRET'),
    ...own[service],
  };
}
