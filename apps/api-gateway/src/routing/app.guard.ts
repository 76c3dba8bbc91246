import {
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
} from '@nestjs/common';
import { appOfOpaqueToken } from '@postern/claims';
import { type AppConfig, GatewayConfig, originStanding } from '@postern/config';
import { Problem } from '@postern/service-kit';
import type { FastifyRequest } from 'fastify';
import { appOfAccessToken, bearerOf } from '../access/access-tokens';
import { isAppPath } from './aliases';

type Fields = Record<string, unknown> | null | undefined;

/** Decides which app a request is for, and refuses a browser origin that may not act for it. */
@Injectable()
export class AppGuard implements CanActivate {
  constructor(private readonly config: GatewayConfig) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (!isAppPath(request.routeOptions.url)) return true;
    const app = (request.app = this.resolve(request));

    const { origin } = request.headers;
    if (
      origin !== undefined &&
      origin !== this.config.gatewayUrl &&
      originStanding(this.config, origin, app) === 'foreign'
    ) {
      throw new Problem('origin_not_allowed');
    }
    return true;
  }

  private resolve(request: FastifyRequest): AppConfig {
    const { apps } = this.config;
    const key =
      (request.params as Fields)?.app ??
      // Only a claim: the credential is then checked against this app like any other.
      apps.byKey(appNamedByCredential(request) ?? '')?.key ??
      request.headers['x-app'] ??
      (request.query as Fields)?.app;
    if (key === undefined) return apps.default;
    const app = typeof key === 'string' ? apps.byKey(key) : undefined;
    if (!app) throw new Problem('unknown_app');
    return app;
  }
}

function appNamedByCredential(request: FastifyRequest): string | undefined {
  const body = request.body as Fields;
  return (
    appOfOpaqueToken('rt', body?.refresh_token) ??
    appOfOpaqueToken('ott', body?.ott) ??
    appOfAccessToken(bearerOf(request))
  );
}

export function appOf(request: FastifyRequest): AppConfig {
  if (!request.app)
    throw new Error(`${request.routeOptions.url ?? ''} is not one of an app's routes.`);
  return request.app;
}

export const CurrentApp = createParamDecorator((_: unknown, context: ExecutionContext) =>
  appOf(context.switchToHttp().getRequest()),
);
