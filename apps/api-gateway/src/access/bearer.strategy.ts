import { Injectable } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import type { FastifyRequest } from 'fastify';
import { Strategy } from 'passport-custom';
import { appOf } from '../routing/app.guard';
import { Revocations } from '../sessions/revocations';
import { AccessTokens, bearerOf } from './access-tokens';
import type { Principal } from './principal';

@Injectable()
export class BearerStrategy extends PassportStrategy(Strategy, 'bearer') {
  constructor(
    private readonly tokens: AccessTokens,
    private readonly revocations: Revocations,
  ) {
    super();
  }

  /** `false` lets the cookie be tried. A bad token throws: it never falls back to the cookie. */
  validate(request: FastifyRequest): Principal | false {
    const token = bearerOf(request);
    return (
      token !== undefined && this.revocations.standingOf(this.tokens.verify(appOf(request), token))
    );
  }
}
