/** Refresh, one-time, sign-up and cookie tokens. */
type OpaqueKind = 'rt' | 'ott' | 'st' | 'ck';

/** `rt_notes_…`: the prefix lets an alias find the app, and a secret scanner find a leak. */
export function opaqueToken(kind: OpaqueKind, appKey: string, secret: string): string {
  return `${kind}_${appKey}_${secret}`;
}

/** The app that a token claims to be for. It proves nothing. */
export function appOfOpaqueToken(kind: OpaqueKind, token: unknown): string | undefined {
  // A rotated refresh token carries its family ahead of its secret. No other kind has two parts.
  const form =
    kind === 'rt'
      ? /^([a-z]+)_([a-z0-9-]+)_(?:[\w-]{43}){1,2}$/
      : /^([a-z]+)_([a-z0-9-]+)_[\w-]{43}$/;
  const match = typeof token === 'string' ? form.exec(token) : null;
  return match?.[1] === kind ? match[2] : undefined;
}
