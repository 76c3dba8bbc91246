import {
  type Call,
  type CallKind,
  describeCall,
  type Fault,
  type History,
  isDatabaseFault,
  refused,
  succeeded,
  usesAccessTokenAlone,
} from '../history';
import { groupBy } from './group-by';
import { sessionLives } from './sessions';

/** Replicas poll for ended sessions twice a second, while they can reach the database. */
export const REVOCATION_MS = 2000;

const OPENS_SESSION: CallKind[] = ['sign_in_code', 'exchange', 'register', 'sign_in_password'];

export function nothingAcknowledgedLost({ calls, final }: History): string[] {
  const users = new Set(final.users.map(({ id }) => id));
  const identities = new Set(final.identities.map(({ ulk }) => ulk));
  const sessions = new Set(final.sessions.map(({ id }) => id));
  const found = new Set<string>();
  for (const { granted, person } of calls) {
    if (granted && !users.has(granted.user)) found.add(`The user of ${person} is gone.`);
    if (granted && !identities.has(granted.ulk)) found.add(`The identity of ${person} is gone.`);
  }
  for (const [id, { person, mayEndFrom }] of sessionLives(calls)) {
    if (mayEndFrom === Infinity && !sessions.has(id))
      found.add(`Session ${id} of ${person} is gone.`);
  }
  return [...found];
}

export function noTokenHonouredTwice({ calls, final }: History): string[] {
  const found: string[] = [];
  for (const uses of groupBy(calls.filter(succeeded), (call) => call.spent).values()) {
    if (new Set(uses.map(({ bought }) => bought)).size > 1)
      found.push(`One token had several results: ${uses.map(describeCall).join('; ')}.`);
  }
  // A second use whose reply was lost shows only in the database.
  const seen = sessionLives(calls);
  const signIns = groupBy(
    calls.filter(({ kind }) => OPENS_SESSION.includes(kind)),
    (call) => call.person,
  );
  const unseen = final.sessions.filter(({ id }) => !seen.has(id));
  for (const [person, rows] of groupBy(unseen, (row) => row.person)) {
    if (rows.length > unansweredProofs(signIns.get(person) ?? []))
      found.push(`${person} has more sessions than proofs.`);
  }
  return found;
}

/** A password may be used again, so each attempt with one is a proof of its own. */
function unansweredProofs(signIns: Call[]): number {
  const proofs = groupBy(signIns, (call) => call.spent ?? String(call.start)).values();
  return [...proofs].filter((uses) => !uses.some(succeeded) && !uses.every(refused)).length;
}

export function noHonestClientSignedOut({ calls, signOuts }: History): string[] {
  const lives = sessionLives(calls);
  const mayHaveEnded = (session: string, at: number): boolean =>
    (lives.get(session)?.mayEndFrom ?? Infinity) <= at;
  const uses = groupBy(calls, (call) => call.spent);
  const excused = (call: Call): boolean =>
    call.session === undefined
      ? // A sign-in may lose to a double tap, or to its own earlier attempt.
        call.status !== 429 &&
        (uses.get(call.spent ?? '') ?? []).some(
          (other) => other !== call && other.start <= call.end && !refused(other),
        )
      : call.status === 401 && mayHaveEnded(call.session, call.end);
  return [
    ...calls
      .filter((call) => call.by === 'owner' && refused(call) && !excused(call))
      .map(describeCall),
    ...signOuts
      .filter(({ session, at }) => !mayHaveEnded(session, at))
      .map(({ session }) => `The client gave up session ${session}.`),
  ];
}

export function noRevokedSessionBack({ calls, faults, final }: History): string[] {
  const lives = sessionLives(calls);
  const endOf = (session = ''): number => lives.get(session)?.endedBy ?? Infinity;
  const outages = faults.filter(isDatabaseFault);
  const tooLate = (call: Call): boolean => {
    const ended = endOf(call.granted?.session ?? call.session);
    const checksList = usesAccessTokenAlone(call) || call.kind === 'get_user';
    return call.start > (checksList ? knownEverywhereBy(ended, outages) : ended);
  };
  return [
    ...calls
      .filter((call) => call.kind !== 'sign_out' && succeeded(call) && tooLate(call))
      .map(describeCall),
    ...final.sessions
      .filter(({ id }) => endOf(id) < Infinity)
      .map(({ id, person }) => `The ended session ${id} of ${person} is in the database.`),
  ];
}

/** A replica that cannot reach the database keeps its last list. `outages` are in order. */
function knownEverywhereBy(ended: number, outages: Fault[]): number {
  return outages.reduce(
    (deadline, { start, end }) =>
      start < deadline ? Math.max(deadline, end + REVOCATION_MS) : deadline,
    ended + REVOCATION_MS,
  );
}

export function noDuplicateAccount({ calls, final }: History): string[] {
  const grants = calls.flatMap(({ person, granted }) => (granted ? { person, ...granted } : []));
  const accounts = {
    users: [...final.users, ...grants.map(({ person, user }) => ({ person, id: user }))],
    identities: [...final.identities, ...grants].map(({ person, ulk }) => ({ person, id: ulk })),
  };
  return Object.entries(accounts).flatMap(([what, rows]) => [
    ...withSeveral(rows, 'person', 'id').map((person) => `${person} has several ${what}.`),
    ...withSeveral(rows, 'id', 'person').map((id) => `Several people share ${id}.`),
  ]);
}

function withSeveral<Key extends string>(
  rows: Record<Key, string>[],
  key: Key,
  value: Key,
): string[] {
  return [...groupBy(rows, (row) => row[key])]
    .filter(([, group]) => new Set(group.map((row) => row[value])).size > 1)
    .map(([name]) => name);
}

export function noQueuedMailLost({ calls, final }: History): string[] {
  const acknowledged = (...kinds: CallKind[]): Call[] =>
    calls.filter((call) => kinds.includes(call.kind) && succeeded(call));
  const missing = (owed: { person: string }[], kind: 'code' | 'other'): string[] => {
    const arrived = groupBy(
      final.mail.filter((mail) => mail.kind === kind),
      (mail) => mail.person,
    );
    return [...groupBy(owed, ({ person }) => person)]
      .filter(([person, { length }]) => (arrived.get(person)?.length ?? 0) < length)
      .map(([person]) => `A ${kind === 'code' ? 'code' : 'welcome mail'} never reached ${person}.`);
  };
  return [
    ...new Set([
      ...missing(acknowledged('send_code', 'hosted_send_code'), 'code'),
      // Stored with its mail, whether or not the reply got back.
      ...missing(final.challenges, 'code'),
      ...missing(acknowledged('register'), 'other'),
    ]),
  ];
}
