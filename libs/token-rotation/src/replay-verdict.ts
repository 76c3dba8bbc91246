/** What is on record about a retired token whose session is still alive. */
export interface Retirement {
  /** This request derives the successor that the first use did: it has the same key, or neither has one. */
  sameSuccessor: boolean;
  successorUnused: boolean;
  secondsAgo: number;
}

export type ReplayVerdict =
  /** The reply was lost: give the same successor again. */
  | 'repeat'
  /** An honest but late retry. The client has already moved on. */
  | 'superseded'
  | 'theft';

export function judgeReplay(
  retirement: Retirement,
  keyed: boolean,
  graceSeconds: number,
): ReplayVerdict {
  const inGrace = graceSeconds > 0 && retirement.secondsAgo <= graceSeconds;
  if (!retirement.sameSuccessor || !(keyed || inGrace)) return 'theft';
  return retirement.successorUnused ? 'repeat' : 'superseded';
}
