import { createSecretKey, type KeyObject, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { JwtService, TokenExpiredError } from '@nestjs/jwt';
import { ACCESS_TOKEN, type AccessClaims, CLOCK_SKEW_SECONDS } from '@postern/claims';
import { type AppConfig, GatewayConfig } from '@postern/config';
import { Problem } from '@postern/service-kit';
import { SigningKeys } from '@postern/signing-keys';
import type { FastifyRequest } from 'fastify';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import type { Principal } from './principal';

export function bearerOf(request: FastifyRequest): string | undefined {
  return /^bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

/** The app that a token claims to be for. It proves nothing. */
export function appOfAccessToken(token: string | undefined): string | undefined {
  try {
    const audience = token && decodeJwt(token).aud;
    return typeof audience === 'string' ? audience : undefined;
  } catch {
    return undefined;
  }
}

@Injectable()
export class AccessTokens {
  /** Made once: given a string, jsonwebtoken would try to parse it as a PEM key on every call. */
  private readonly secrets = new Map<string, KeyObject>();

  constructor(
    private readonly config: GatewayConfig,
    private readonly jwt: JwtService,
    private readonly keys: SigningKeys,
  ) {
    for (const app of config.apps.all) {
      const secret = config.jwtSecret(app);
      if (secret !== undefined) this.secrets.set(app.key, createSecretKey(Buffer.from(secret)));
    }
  }

  mint(app: AppConfig, claims: Omit<AccessClaims, 'exp'>, ttl: number): string {
    const { algorithm } = app.tokens;
    const rsa = algorithm === 'RS256' ? this.keys.current : undefined;
    return this.jwt.sign(
      { ...claims, iss: this.config.gatewayUrl, aud: app.key, jti: randomUUID() },
      {
        secret: rsa?.privateKey ?? this.secrets.get(app.key),
        algorithm,
        header: { alg: algorithm, typ: ACCESS_TOKEN.type, kid: rsa?.kid },
        expiresIn: ttl,
      },
    );
  }

  /** Checks the token alone. Whether its session still stands is for `Revocations` to say. */
  verify(app: AppConfig, token: string): Principal {
    const { algorithm } = app.tokens;
    try {
      const { typ, kid } = decodeProtectedHeader(token);
      const secret =
        algorithm === 'RS256' ? this.keys.byId(kid)?.publicKey : this.secrets.get(app.key);
      if (typ !== ACCESS_TOKEN.type || !secret) throw new Error('Not one of our access tokens.');
      const payload: unknown = this.jwt.verify(token, {
        secret,
        algorithms: [algorithm],
        issuer: this.config.gatewayUrl,
        audience: app.key,
        clockTolerance: CLOCK_SKEW_SECONDS,
      });
      const { sub, ulk, role, sid } = ACCESS_TOKEN.claims.parse(payload);
      return { user: { app: app.key, id: sub }, ulk, role, sessionId: sid };
    } catch (error) {
      const expired = error instanceof TokenExpiredError;
      throw new Problem(
        'invalid_token',
        expired ? 'The access token has expired.' : `That is not an access token for ${app.key}.`,
      );
    }
  }
}
