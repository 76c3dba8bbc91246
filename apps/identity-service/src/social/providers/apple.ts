import { createPrivateKey } from 'node:crypto';
import type { ProviderSettings } from '@postern/config';
import { decodeJwt, type JWTPayload, SignJWT } from 'jose';
import { z } from 'zod';
import type { CodeFlow, Grant, NativeCredential, Provider, ProviderProfile } from './provider';
import {
  type IdTokenClaims,
  isJwt,
  type ProviderClient,
  refused,
  type Signer,
} from './provider-client';

const APPLE = 'https://appleid.apple.com';
const SIGNER: Signer = { issuers: [APPLE], algorithm: 'RS256', key: `${APPLE}/auth/keys` };

const tokenReply = z.object({ id_token: z.string().refine(isJwt), refresh_token: z.string() });

export class Apple implements Provider {
  constructor(private readonly client: ProviderClient<ProviderSettings<'apple'>>) {}

  /** With the SDK's authorization code as well, we get the token that account deletion must revoke. */
  async verifyNative({
    token,
    nonce,
    authorizationCode,
  }: NativeCredential): Promise<ProviderProfile> {
    const claims = await this.client.nativeIdToken(token, SIGNER, nonce, 'hash_needs_original');
    if (authorizationCode === undefined) return profile(claims);

    const [clientId = ''] = [claims.aud].flat();
    const reply = await this.exchange(clientId, { code: authorizationCode });
    if (decodeJwt(reply.id_token).sub !== claims.sub)
      throw refused('its authorization code is for another person');
    return profile(claims, { clientId, token: reply.refresh_token });
  }

  // Apple always shows its screen. It does not document PKCE, so the nonce binds the code to the flow.
  authorizationUrl(flow: CodeFlow): string {
    return this.client.network.address(`${APPLE}/auth/authorize`, {
      ...this.client.codeRequest(flow),
      response_mode: 'form_post',
      scope: 'name email',
      nonce: flow.nonce,
    });
  }

  async redeem(code: string, flow: CodeFlow): Promise<ProviderProfile> {
    const clientId = this.client.id;
    const reply = await this.exchange(clientId, { code, redirect_uri: flow.redirectUri });
    return profile(await this.client.flowIdToken(reply.id_token, SIGNER, flow), {
      clientId,
      token: reply.refresh_token,
    });
  }

  async revoke({ clientId, token }: Grant): Promise<void> {
    const form = { ...(await this.credentials(clientId)), token, token_type_hint: 'refresh_token' };
    await this.client.network.call(`${APPLE}/auth/revoke`, { form }, z.unknown());
  }

  /** A server notification, which need not have an `exp`. */
  verifyNotification(payload: string, audiences: string[]): Promise<JWTPayload> {
    return this.client.verifyJwt(payload, SIGNER, audiences, ['events']);
  }

  private async exchange(
    clientId: string,
    fields: Record<string, string>,
  ): Promise<z.output<typeof tokenReply>> {
    const form = {
      ...(await this.credentials(clientId)),
      grant_type: 'authorization_code',
      ...fields,
    };
    return this.client.network.call(`${APPLE}/auth/token`, { form }, tokenReply);
  }

  /** The client secret is signed for each call, so there is none to expire after six months. */
  private async credentials(clientId: string): Promise<Record<string, string>> {
    const { team_id: iss, key_id: kid } = this.client.settings;
    const secret = await new SignJWT({ iss, sub: clientId, aud: APPLE })
      .setProtectedHeader({ alg: 'ES256', kid })
      .setIssuedAt()
      .setExpirationTime('5m')
      .sign(createPrivateKey(this.client.secret));
    return { client_id: clientId, client_secret: secret };
  }
}

function profile(
  { sub: subject, email, email_verified: emailVouched }: IdTokenClaims,
  grant?: Grant,
): ProviderProfile {
  return { subject, email, emailVouched, grant };
}

const postedUser = z.object({
  name: z.object({ firstName: z.string().optional(), lastName: z.string().optional() }),
});

/** The name in the `user` field, which Apple posts once. Its email is unsigned, and so is ignored. */
export function postedName(user: string | undefined): string | undefined {
  try {
    const { firstName, lastName } = postedUser.parse(JSON.parse(user ?? '')).name;
    return [firstName, lastName].filter(Boolean).join(' ');
  } catch {
    return undefined;
  }
}
