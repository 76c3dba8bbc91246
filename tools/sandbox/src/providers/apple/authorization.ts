import { createHash } from 'node:crypto';
import type { Person } from '../consent/consent';
import type { Claims } from '../issuing/signer';
import { scopesOf } from '../stand-in';

export const wantsIdToken = (request: URLSearchParams): boolean =>
  ['code id_token', 'id_token code'].includes(request.get('response_type') ?? '');

export function faultOf(request: URLSearchParams): string | undefined {
  const scopes = scopesOf(request);
  const mode = request.get('response_mode') ?? 'query';
  if (request.get('response_type') !== 'code' && !wantsIdToken(request))
    return 'unsupported_response_type';
  if (scopes.some((scope) => !['name', 'email', 'openid'].includes(scope))) return 'invalid_scope';
  if (scopes.length > 0 && mode !== 'form_post') {
    return 'invalid_request: response_mode must be form_post when a scope is requested.';
  }
  if (!['form_post', 'fragment', ...(wantsIdToken(request) ? [] : ['query'])].includes(mode)) {
    return 'invalid_request: response_mode does not suit response_type.';
  }
  return undefined;
}

/** Apple writes its flags as booleans or as text. The browser flow here uses text. */
export function emailClaims(request: URLSearchParams, person: Person): Claims {
  if (!person.email || !scopesOf(request).includes('email')) return {};
  if (!person.chose('hide_email')) {
    return { email: person.email, email_verified: String(!person.chose('unverified')) };
  }
  const alias = createHash('sha256').update(person.sub).digest('hex').slice(0, 10);
  return {
    email: `${alias}@privaterelay.appleid.com`,
    email_verified: 'true',
    is_private_email: 'true',
  };
}

/** The unsigned `user` field, which is the only place where Apple gives a name. */
export function userField(request: URLSearchParams, person: Person, email: unknown): string {
  const [firstName, ...rest] = person.name.split(' ');
  const name = scopesOf(request).includes('name')
    ? { firstName, lastName: rest.join(' ') }
    : undefined;
  return JSON.stringify({ name, email });
}
