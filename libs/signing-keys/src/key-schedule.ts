export type KeyState =
  /** In the key set, so that verifiers have it before its first token. */
  | 'published'
  | 'signing'
  /** Replaced, but tokens that it signed may still be alive. */
  | 'verifying'
  | 'retired';

interface Dated {
  signs_from: Date;
}

/** The state of each key, given newest first. `tokenTtl` is the longest life of anything they sign. */
export function keyStates(keys: Dated[], now: number, tokenTtl: number): KeyState[] {
  const started = keys.findIndex(({ signs_from }) => signs_from.getTime() <= now);
  // The oldest also covers a database clock that runs ahead of this one.
  const signing = started === -1 ? keys.length - 1 : started;
  return keys.map((_, at) => {
    if (at <= signing) return at === signing ? 'signing' : 'published';
    const replacedAt = keys[at - 1]?.signs_from.getTime() ?? now;
    return now - replacedAt > tokenTtl * 1000 ? 'retired' : 'verifying';
  });
}
