export { type AppConfig, OWN_ISSUER, SIGN_IN_METHODS, type SignInMethod } from './app.schema';
export { Apps, appVariable } from './apps';
export { type ConfigFile, loadConfigFile } from './config-file';
export type { Env } from './environment';
export { ConfigError } from './faults';
export { type ConfigFileInput, type Limits, MIN_KEY_NOTICE } from './file.schema';
export * from './flow-paths';
export * from './origins';
export {
  needsSecret,
  PROVIDER_SECRETS,
  providerCallbackPath,
  type ProviderName,
  PROVIDERS,
  type ProviderSettings,
} from './providers.schema';
export * from './service-config';
export * from './services';
export type { ProxyRoute } from './routes.schema';
export { readTextFile } from './text-file';
export { isLoopback, type Rate } from './values';
