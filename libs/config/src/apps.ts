import type { AppConfig } from './app.schema';

/** The configured apps. The gateway and handoff know one by key, the identity service by client id. */
export class Apps {
  private readonly keys: Map<string, AppConfig>;
  private readonly clientIds: Map<string, AppConfig>;

  constructor(
    readonly all: readonly AppConfig[],
    private readonly defaultKey?: string,
  ) {
    this.keys = new Map(all.map((app) => [app.key, app]));
    this.clientIds = new Map(all.map((app) => [app.client_id, app]));
  }

  get default(): AppConfig {
    const app = this.defaultKey === undefined ? this.all[0] : this.byKey(this.defaultKey);
    if (!app) throw new Error('No app is configured.');
    return app;
  }

  byKey(key: string): AppConfig | undefined {
    return this.keys.get(key);
  }

  byClientId(clientId: string): AppConfig | undefined {
    return this.clientIds.get(clientId);
  }
}

/** `IDP_CLIENT_SECRET` for the app `team-notes` is `IDP_CLIENT_SECRET_TEAM_NOTES`. */
export function appVariable(prefix: string, app: Pick<AppConfig, 'key'>): string {
  return `${prefix}_${app.key.toUpperCase().replaceAll('-', '_')}`;
}
