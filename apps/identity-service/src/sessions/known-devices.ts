import { Injectable } from '@nestjs/common';
import { IdentityConfig } from '@postern/config';
import { Keyring, sha256 } from '@postern/payload-crypto';
import { CookieJar } from '@postern/service-kit';
import type { FastifyReply, FastifyRequest } from 'fastify';

const SEALED_AS = 'known-device';
const TTL_SECONDS = 400 * 86_400;
const MAX_ADDRESSES = 8;

const tagOf = (address: string): string => sha256(address).toString('base64url', 0, 16);

/**
 * A pass that lists the addresses which have signed in on a device. It signs nobody in. It only
 * gives the device limits that strangers cannot use up, and so it outlasts logout.
 * Browsers keep it in a cookie; the gateway's clients send it as `X-Known-Device`.
 */
@Injectable()
export class KnownDevices {
  private readonly jar: CookieJar;
  private readonly cookieName: string;

  constructor(
    config: IdentityConfig,
    private readonly keyring: Keyring,
  ) {
    this.jar = new CookieJar(config.issuer);
    this.cookieName = this.jar.hostOnlyName('postern_known_device');
  }

  knows(pass: string | undefined, address: string): boolean {
    return this.tagsIn(pass).includes(tagOf(address));
  }

  extend(pass: string | undefined, address: string): string {
    const tags = [...new Set([tagOf(address), ...this.tagsIn(pass)])];
    return this.keyring.seal(SEALED_AS, tags.slice(0, MAX_ADDRESSES), TTL_SECONDS);
  }

  passOf(request: FastifyRequest): string | undefined {
    return request.cookies[this.cookieName];
  }

  remember(request: FastifyRequest, reply: FastifyReply, address: string): void {
    this.jar.set(reply, this.cookieName, this.extend(this.passOf(request), address), TTL_SECONDS);
  }

  private tagsIn(pass: string | undefined): string[] {
    return ((pass ? this.keyring.open(SEALED_AS, pass) : undefined) as string[] | undefined) ?? [];
  }
}
