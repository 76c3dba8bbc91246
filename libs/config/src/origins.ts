import type { AppConfig } from './app.schema';
import type { ServiceConfig } from './service-config';

/** `own`: one of the app's origins. `listed`: known only from `CORS_ALLOWED_ORIGINS`. */
export type OriginStanding = 'own' | 'listed' | 'foreign';

/**
 * How far a browser origin may act for an app, or for some app when none is named yet, as in a
 * preflight. One app's origin never acts for another, even when a wildcard entry covers it.
 */
export function originStanding(
  { apps, corsOrigins }: Pick<ServiceConfig, 'apps' | 'corsOrigins'>,
  origin: string,
  app?: AppConfig,
): OriginStanding {
  if (app?.origins.includes(origin)) return 'own';
  if (apps.all.some((other) => other.origins.includes(origin))) return app ? 'foreign' : 'own';
  // A pattern such as `http://localhost:*` also matches text that is no origin.
  if (!URL.canParse(origin)) return 'foreign';
  const anyPort = `${origin.replace(/:\d+$/, '')}:*`;
  return corsOrigins.some((entry) => entry === origin || entry === anyPort) ? 'listed' : 'foreign';
}
