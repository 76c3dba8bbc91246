import { type Claims, now, overlay } from './signer';

/** The claims behind an opaque token, which may also go by the names in the providers' replies. */
export function accessClaims(valid: Claims, changes: Claims): Claims {
  const renamed = Object.entries(changes).map(([name, value]) => [
    ALIASES.get(name) ?? name,
    value,
  ]);
  return overlay(valid, Object.fromEntries(renamed) as Claims);
}

const ALIASES = new Map([
  ['client_id', 'aud'],
  ['app_id', 'aud'],
  ['id', 'sub'],
  ['userId', 'sub'],
  ['user_id', 'sub'],
]);

export const secondsLeft = (claims: Claims): number => Number(claims.exp ?? 0) - now();
