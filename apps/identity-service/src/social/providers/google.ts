import type { ProviderSettings } from '@postern/config';
import { z } from 'zod';
import type { CodeFlow, NativeCredential, Provider, ProviderProfile } from './provider';
import {
  type IdTokenClaims,
  pkceParams,
  type ProviderClient,
  type Signer,
} from './provider-client';

const SIGNER: Signer = {
  issuers: ['https://accounts.google.com', 'accounts.google.com'],
  algorithm: 'RS256',
  key: 'https://www.googleapis.com/oauth2/v3/certs',
};

const tokenReply = z.object({ id_token: z.string() });

/** Google runs Gmail and Workspace mailboxes. Any other address may have changed owner since it was verified. */
export function googleVouches(
  { email, email_verified, hd }: Partial<IdTokenClaims>,
  trustFlag: boolean,
): boolean {
  return email_verified === true && (trustFlag || Boolean(hd) || /@gmail\.com$/i.test(email ?? ''));
}

export class Google implements Provider {
  constructor(private readonly client: ProviderClient<ProviderSettings<'google'>>) {}

  async verifyNative({ token, nonce }: NativeCredential): Promise<ProviderProfile> {
    return this.profile(await this.client.nativeIdToken(token, SIGNER, nonce));
  }

  authorizationUrl(flow: CodeFlow, confirm: boolean): string {
    return this.client.network.address('https://accounts.google.com/o/oauth2/v2/auth', {
      ...this.client.codeRequest(flow),
      scope: 'openid email profile',
      nonce: flow.nonce,
      prompt: confirm ? 'select_account' : undefined,
      ...pkceParams(flow),
    });
  }

  async redeem(code: string, flow: CodeFlow): Promise<ProviderProfile> {
    const { client } = this;
    const reply = await client.network.call(
      'https://oauth2.googleapis.com/token',
      { form: client.codeGrant(code, flow) },
      tokenReply,
    );
    return this.profile(await client.flowIdToken(reply.id_token, SIGNER, flow));
  }

  private profile(claims: IdTokenClaims): ProviderProfile {
    const { sub: subject, email, name, picture } = claims;
    return {
      subject,
      email,
      name,
      picture,
      emailVouched: googleVouches(claims, this.client.settings.trust_email_verified),
    };
  }
}
