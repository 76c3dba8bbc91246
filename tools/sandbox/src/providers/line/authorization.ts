import type { Answer } from '../consent/consent';
import { scopesOf } from '../stand-in';

export function faultOf(request: URLSearchParams): Answer | undefined {
  const fault = (error: string, description: string): Answer => ({
    error,
    error_description: description,
  });
  const scopes = scopesOf(request);
  if (request.get('response_type') !== 'code') {
    return fault('UNSUPPORTED_RESPONSE_TYPE', 'response_type must be code.');
  }
  if (!/^[a-z\d]+$/i.test(request.get('state') ?? '')) {
    return fault('INVALID_REQUEST', 'state must be letters and digits.');
  }
  if (request.has('code_challenge') && request.get('code_challenge_method') !== 'S256') {
    return fault('INVALID_REQUEST', 'code_challenge_method must be S256.');
  }
  const known = scopes.every((scope) => ['openid', 'profile', 'email'].includes(scope));
  if (!known || scopes.length === 0 || (scopes.includes('email') && !scopes.includes('openid'))) {
    return fault('INVALID_SCOPE', 'scope needs profile or openid, and email needs openid.');
  }
  return undefined;
}
