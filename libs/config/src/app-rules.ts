import type { AppConfig } from './app.schema';
import type { ProxyRoute } from './routes.schema';

type Fault = [setting: string, message: string];

export const NEEDS_HTTPS = 'must use https in production';

/** Faults that lie between an app's settings, or between it and the apps before it. */
export function* appFaults(
  app: AppConfig,
  earlier: AppConfig[],
  production: boolean,
): Generator<Fault> {
  const twin = earlier.find((other) => other.client_id === app.client_id);
  if (twin) yield ['client_id', `is also the client id of ${twin.key}`];
  if (app.methods.includes('sms') && app.sms_countries.length === 0) {
    yield ['sms_countries', 'must list where codes may be sent, since `methods` has sms'];
  }
  if (app.delivery === 'tokens' && app.deep_links.length === 0) {
    yield ['deep_links', 'needs a link, since `delivery` is tokens'];
  }
  for (const [at, route] of app.routes.entries()) {
    const shape = ({ path }: ProxyRoute): string => path.replace(/:\w+/g, ':').toLowerCase();
    const first = app.routes.findIndex(
      (other) =>
        shape(other) === shape(route) &&
        other.methods.some((method) => route.methods.includes(method)),
    );
    if (first < at) yield [`routes.${at}`, `has the same method and path as route ${first}`];
  }
  if (production) yield* productionFaults(app);
}

function* productionFaults(app: AppConfig): Generator<Fault> {
  if (app.allow_expo_go) {
    yield ['allow_expo_go', 'would send sign-ins to any host, so it is for development only'];
  }
  const addresses = {
    logo_url: app.logo_url,
    terms_url: app.terms_url,
    privacy_url: app.privacy_url,
    origins: app.origins,
    redirect_url: app.redirect_url,
    callbacks: app.callbacks,
    platform_url: app.platform_url,
    'outside_issuer.jwks_url': app.outside_issuer?.jwks_url,
  };
  for (const [setting, value] of Object.entries(addresses)) {
    if ([value].flat().some((url) => url?.startsWith('http:'))) yield [setting, NEEDS_HTTPS];
  }
}
