import type { AppConfig } from './app.schema';
import type { Apps } from './apps';
import { readConfigFile } from './config-file';
import { type Env, Environment, type Rotating } from './environment';
import { Faults } from './faults';
import type { Lifetimes, Limits } from './file.schema';
import type { Webhook } from './webhooks.schema';

/** A value that the environment gives for each app. */
export type PerApp<Value> = (app: AppConfig) => Value;

export type SignedWebhook = Webhook & { secrets: Rotating };

/** What all three services read. Each extends it with the variables that it alone needs. */
export class ServiceConfig {
  readonly production: boolean;
  readonly apps: Apps;
  readonly limits: Limits;
  readonly lifetimes: Lifetimes;
  readonly host: string;
  readonly port: number;
  readonly internalPort: number;
  readonly logLevel: string;
  readonly trustedProxies: string[];
  readonly corsOrigins: string[];
  readonly databaseUrl: string;
  readonly databasePoolSize: number;
  readonly redisUrl?: string;
  readonly migrateOnStart: boolean;
  readonly shutdownDelay: number;
  readonly encryptionKeys: Rotating;
  readonly internalApiKeys: Rotating;
  /** Empty when the admin API is closed. */
  readonly adminApiKeys: string[];
  readonly gatewayUrl: string;
  readonly issuer: string;
  readonly clientSecrets: PerApp<Rotating>;
  readonly webhooks: SignedWebhook[];

  constructor(env: Environment, faults: Faults) {
    const file = readConfigFile(
      env.optional('POSTERN_CONFIG') ?? 'postern.yaml',
      env.production,
      faults,
    );
    this.production = env.production;
    this.apps = file.apps;
    this.limits = file.limits;
    this.lifetimes = file.lifetimes;
    this.host = env.optional('HOST') ?? (env.production ? '0.0.0.0' : '127.0.0.1');
    this.port = env.optional('PORT') ?? 8080;
    this.internalPort = env.optional('INTERNAL_PORT') ?? 9090;
    this.logLevel = env.optional('LOG_LEVEL') ?? 'info';
    this.trustedProxies = env.optional('TRUSTED_PROXIES') ?? [];
    this.corsOrigins = env.optional('CORS_ALLOWED_ORIGINS') ?? [];
    this.databaseUrl = env.required('DATABASE_URL');
    this.databasePoolSize = env.optional('DATABASE_POOL_SIZE') ?? 10;
    this.redisUrl = env.optional('REDIS_URL');
    this.migrateOnStart = env.optional('MIGRATE_ON_START') ?? true;
    this.shutdownDelay = env.optional('SHUTDOWN_DELAY') ?? (env.production ? 5 : 0);
    this.encryptionKeys = env.rotating('ENCRYPTION_KEY');
    this.internalApiKeys = env.rotating('INTERNAL_API_KEY');
    this.adminApiKeys = env.optional('ADMIN_API_KEY') ? env.rotating('ADMIN_API_KEY') : [];
    this.gatewayUrl = env.required('GATEWAY_URL');
    this.issuer = env.required('IDP_ISSUER');
    this.clientSecrets = this.perApp((app) => env.rotating('IDP_CLIENT_SECRET', app));
    this.webhooks = (this.sendsWebhooks() ? file.webhooks : []).map((webhook) => ({
      ...webhook,
      secrets: env.rotating('WEBHOOK_SECRET', webhook),
    }));
    if (this.port !== 0 && this.port === this.internalPort) {
      faults.add('INTERNAL_PORT', 'must differ from PORT, or internal routes would be public');
    }
  }

  protected sendsWebhooks(): boolean {
    return true;
  }

  /** Reads every app's value now, so that a missing one is a fault at start-up. */
  protected perApp<Value>(read: PerApp<Value>): PerApp<Value> {
    const values = new Map(this.apps.all.map((app) => [app.key, read(app)]));
    return (app) => values.get(app.key) as Value;
  }
}

/** A service that verifies the identity service's tokens. */
export class RelyingServiceConfig extends ServiceConfig {
  readonly jwksUrl: string;

  constructor(env: Environment, faults: Faults) {
    super(env, faults);
    this.jwksUrl = env.optional('IDP_JWKS_URL') ?? `${this.issuer}/.well-known/jwks.json`;
  }
}

export type ConfigClass<Config> = new (env: Environment, faults: Faults) => Config;

/** @throws ConfigError with every fault in the file and the environment. */
export function loadConfig<Config>(Class: ConfigClass<Config>, env: Env): Config {
  const faults = new Faults();
  const config = new Class(new Environment(env, faults), faults);
  faults.throwIfAny();
  return config;
}
