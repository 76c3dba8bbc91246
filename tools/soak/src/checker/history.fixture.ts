import type { Call, CallKind, Fault, FaultKind, FinalState, History } from '../history';

export const person = 'ada@example.com';
export const grant = (session = 's1', more = {}) => ({ session, user: 'u1', ulk: 'k1', ...more });

/** By default it is the owner's, and takes 10 ms. */
export const call = (
  kind: CallKind,
  start: number,
  status: number,
  more: Partial<Call> = {},
): Call => ({
  kind,
  by: 'owner',
  person,
  start,
  end: start + 10,
  status,
  retryAfter: status === 503,
  ...more,
});

export const signIn = (session = 's1', more: Partial<Call> = {}) =>
  call('sign_in_code', 0, 200, {
    spent: `code of ${session}`,
    bought: session,
    granted: grant(session),
    ...more,
  });

export const fault = (kind: FaultKind, start = 1000, end = 20_000): Fault => ({
  kind,
  start,
  end,
  unwell: [],
});

export const rows = (...ids: string[]) => ids.map((id) => ({ id, person }));

/** By default the database ends with one person, who has session s1. */
export const history = (
  calls: Call[],
  { faults = [], signOuts = [], ...final }: Partial<FinalState & History> = {},
): History => ({
  calls,
  faults,
  signOuts,
  final: {
    identities: [{ ulk: 'k1', person }],
    users: rows('u1'),
    sessions: rows('s1'),
    challenges: [],
    mail: [],
    ...final,
  },
});
