/** Refresh, one-time, sign-up and cookie tokens. */
type OpaqueKind = 'rt' | 'ott' | 'st' | 'ck';

/** `rt_notes_…`: the prefix lets an alias find the app, and a secret scanner find a leak. */
export function opaqueToken(kind: OpaqueKind, appKey: string, secret: string): string {
  return `${kind}_${appKey}_${secret}`;
}

/**
 * A refresh token carries its session's id ahead of its secret, so nothing that changes with each
 * refresh needs an index. A bare one, with the secret alone, is honoured but never issued.
 */
export function refreshTokenOf(appKey: string, sessionId: string, secret: string): string {
  return opaqueToken('rt', appKey, sessionId.replaceAll('-', '') + secret);
}

/** The app that a token claims to be for. It proves nothing. */
export function appOfOpaqueToken(kind: OpaqueKind, token: unknown): string | undefined {
  return partsOf(kind, token)?.app;
}

/** The session that a token claims to be of, without its dashes. It proves nothing. */
export function sessionOfRefreshToken(token: string): string | undefined {
  return partsOf('rt', token)?.session;
}

const FORM = /^([a-z]+)_([a-z0-9-]+)_([0-9a-f]{32})?[\w-]{43}$/;

function partsOf(kind: OpaqueKind, token: unknown): { app?: string; session?: string } | undefined {
  const [, claimed, app, session] = (typeof token === 'string' && FORM.exec(token)) || [];
  return claimed === kind && (kind === 'rt' || !session) ? { app, session } : undefined;
}
