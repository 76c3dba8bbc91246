import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { GatewayConfig } from '@postern/config';
import type { FastifyInstance } from 'fastify';
import { covers, resembling } from './match-route';

/**
 * Postern's paths are never proxied, by any method or spelling. Under a wildcard route, a mistyped
 * sign-in would hand its password to an upstream, and a mistyped `/verify` would get that upstream's 200.
 */
@Injectable()
export class OwnPaths implements OnApplicationBootstrap {
  private readonly patterns: { path: string }[];

  constructor(
    private readonly config: GatewayConfig,
    { httpAdapter }: HttpAdapterHost,
  ) {
    this.patterns = config.apps.all.map(({ key }) => ({ path: `/v3/${key}/*` }));
    httpAdapter.getInstance<FastifyInstance>().addHook('onRoute', ({ url, config: route }) => {
      const known = this.patterns.some(({ path }) => path === url);
      if (!known && route?.endpoint?.access !== 'configured') this.patterns.push({ path: url });
    });
  }

  onApplicationBootstrap(): void {
    for (const { key, routes } of this.config.apps.all) {
      for (const route of routes) {
        const own = this.patterns.find((pattern) => covers(pattern, route));
        if (own)
          throw new Error(
            `apps.${key}.routes: ${route.path} can never be reached, because ${own.path} is Postern's own`,
          );
      }
    }
  }

  include(segments: string[]): boolean {
    return resembling(this.patterns, segments).length > 0;
  }
}
