import { compactVerify, createLocalJWKSet, decodeJwt, decodeProtectedHeader } from 'jose';
import { secondsLeft } from '../issuing/access-tokens';
import type { Clients } from '../issuing/clients';
import type { Claims, Signer } from '../issuing/signer';

export const LINE = 'https://access.line.me';

/** What `POST /oauth2/v2.1/verify` answers: the claims, or its description of the fault. */
export async function checkIdToken(
  form: URLSearchParams,
  clients: Clients,
  signer: Signer,
): Promise<Claims | string> {
  const token = form.get('id_token') ?? '';
  let claims: Claims;
  try {
    claims = decodeJwt(token);
    if (decodeProtectedHeader(token).alg === 'HS256') {
      await compactVerify(token, Buffer.from(clients.secretOfClient(String(claims.aud))));
    } else {
      await compactVerify(token, createLocalJWKSet(await signer.keySet()));
    }
  } catch {
    return 'Invalid IdToken.';
  }
  const differs = (field: string, claim: string): boolean =>
    form.has(field) && form.get(field) !== claims[claim];
  if (claims.iss !== LINE) return 'Invalid IdToken Issuer.';
  if (secondsLeft(claims) <= 0) return 'IdToken expired.';
  if (claims.aud !== form.get('client_id')) return 'Invalid IdToken Audience.';
  if (differs('nonce', 'nonce')) return 'Invalid IdToken Nonce.';
  if (differs('user_id', 'sub')) return 'Invalid IdToken Subject Identifier.';
  return claims;
}
