import { call, fault, grant, history, person, rows, signIn } from './history.fixture';
import {
  noDuplicateAccount,
  noHonestClientSignedOut,
  noQueuedMailLost,
  noRevokedSessionBack,
  nothingAcknowledgedLost,
  noTokenHonouredTwice,
} from './safety';

const s1 = { session: 's1' };
const gone = { sessions: [] };
const signOut = call('sign_out', 100, 204, s1);
const theft = call('refresh', 100, 401, { ...s1, by: 'thief', code: 'refresh_reused' });
const refresh = (start, bought) =>
  call('refresh', start, 200, { ...s1, spent: 'r1', bought, granted: grant() });
const exchange = (status, more = {}) => call('exchange', 0, status, { spent: 'ott', ...more });
const code = { person, kind: 'code' };

// For each rule: histories with one violation, then their near misses with none.
const CASES = [
  [
    nothingAcknowledgedLost,
    {
      'a lost user': history([signIn()], { users: [] }),
      'a lost identity': history([signIn()], { identities: [] }),
      'a lost session': history([signIn()], gone),
      "a session lost with another's sign-out": history([signIn(), signIn('s2'), signOut], gone),
    },
    {
      'a kept session': history([signIn()]),
      'a sign-out whose reply was lost': history([signIn(), call('sign_out', 100, 0, s1)], gone),
      'all sessions ended by a theft': history([signIn(), signIn('s2'), theft], gone),
    },
  ],
  [
    noTokenHonouredTwice,
    {
      'two successors': history([signIn(), refresh(100, 'r2'), refresh(200, 'r3')]),
      'two sessions from a code': history([signIn(), signIn('s2', { spent: 'code of s1' })]),
      'a second session that nobody saw': history(
        [signIn(), call('sign_in_code', 0, 0, { spent: 'code of s1' })],
        { sessions: rows('s1', 's2') },
      ),
      'a session from a refused token': history([exchange(401)]),
    },
    {
      'a double tap': history([signIn(), signIn()]),
      'a keyed retry': history([signIn(), refresh(100, 'r2'), refresh(200, 'r2')]),
      'one session whose reply was lost': history([exchange(0), exchange(401)]),
    },
  ],
  [
    noHonestClientSignedOut,
    {
      'a 401 at refresh': history([signIn(), call('refresh', 50, 401, s1)]),
      'a 401 before the sign-out': history([signIn(), call('verify', 50, 401, s1), signOut]),
      'an owner taken for a thief': history([signIn(), { ...theft, by: 'owner' }]),
      'a client that gives up by itself': history([signIn()], { signOuts: [{ ...s1, at: 50 }] }),
      'a fresh token refused': history([exchange(401)]),
      'a rate limit': history([exchange(0), exchange(429)]),
    },
    {
      'a 401 after a theft': history([signIn(), theft, call('refresh', 200, 401, s1)]),
      'a client that gives up after a theft': history([signIn(), theft], {
        signOuts: [{ ...s1, at: 200 }],
      }),
      'the loser of a double tap': history([exchange(200), exchange(401)]),
      'a refused replay': history([signIn(), call('refresh', 50, 409, { ...s1, by: 'replay' })]),
    },
  ],
  [
    noRevokedSessionBack,
    {
      'a refresh just after a sign-out': history([signIn(), signOut, refresh(111, 'r2')], gone),
      'a late access token': history([signIn(), signOut, call('proxy', 2200, 200, s1)], gone),
      'a session that outlives a theft': history([signIn(), signIn('s2'), theft], {
        sessions: rows('s2'),
      }),
      'a row that is back': history([signIn(), signOut]),
      'an access token in a later outage': history(
        [signIn(), signOut, call('verify', 6000, 200, s1)],
        { ...gone, faults: [fault('database_hang', 5000)] },
      ),
      'an access token after the outage': history(
        [signIn(), signOut, call('verify', 23_000, 200, s1)],
        { ...gone, faults: [fault('database_hang')] },
      ),
    },
    {
      'a refresh that races the sign-out': history([signIn(), signOut, refresh(105, 'r2')], gone),
      'a replica that has yet to poll': history(
        [signIn(), signOut, call('verify', 500, 200, s1)],
        gone,
      ),
      'a replica that could not poll': history([signIn(), signOut, call('verify', 6000, 200, s1)], {
        ...gone,
        faults: [fault('database_hang')],
      }),
      'a sign-out that failed': history([
        signIn(),
        call('sign_out', 100, 503, s1),
        refresh(200, 'r2'),
      ]),
    },
  ],
  [
    noDuplicateAccount,
    {
      'two users in replies': history([signIn('s1', { granted: grant('s1', { user: 'u2' }) })]),
      'two users in the database': history([], { users: rows('u1', 'u2') }),
      'two identities': history([signIn('s1', { granted: grant('s1', { ulk: 'k2' }) })]),
      "someone else's user": history([
        signIn('s1', { person: 'eve@example.com', granted: grant('s1', { ulk: 'k2' }) }),
      ]),
    },
    { 'two sessions of one user': history([signIn(), signIn('s2')]) },
  ],
  [
    noQueuedMailLost,
    {
      'one code of two': history([call('send_code', 0, 200), call('hosted_send_code', 50, 303)], {
        mail: [code],
      }),
      'a stored challenge with no mail': history([], { challenges: [{ person }] }),
      'a welcome mail': history([call('register', 0, 201)], { mail: [code] }),
    },
    {
      'a delivered code': history([call('send_code', 0, 200)], {
        challenges: [{ person }],
        mail: [code],
      }),
      'a request that failed': history([call('send_code', 0, 503)]),
    },
  ],
];

for (const [rule, bad, good] of CASES) {
  describe(rule.name, () => {
    it.each(Object.entries(bad))('finds %s', (_name, run) => expect(rule(run)).toHaveLength(1));
    it.each(Object.entries(good))('accepts %s', (_name, run) => expect(rule(run)).toEqual([]));
  });
}
