import { type Call, succeeded } from '../history';
import { groupBy } from './group-by';

/** Between the two times, and for good if the second never comes, either answer is right. */
export interface SessionLife {
  person: string;
  /** When a request that could end it was first sent. */
  mayEndFrom: number;
  /** When its end was first acknowledged. */
  endedBy: number;
}

/** Every session that a client was given, by id. */
export function sessionLives(calls: Call[]): Map<string, SessionLife> {
  const lives = new Map<string, SessionLife>();
  for (const [person, own] of groupBy(calls, (call) => call.person)) {
    const endings = own.filter(
      (call) => call.kind === 'sign_out' || call.by === 'thief' || call.code === 'refresh_reused',
    );
    for (const [id, grants] of groupBy(own, (call) => call.granted?.session)) {
      const opened = earliest(grants.map(({ end }) => end));
      // A theft ends all that the person has at that moment.
      const relevant = endings.filter((call) =>
        call.kind === 'sign_out' ? call.session === id : call.end > opened,
      );
      lives.set(id, {
        person,
        // An owner who is taken for a thief has asked for nothing.
        mayEndFrom: earliest(
          relevant
            .filter((call) => call.kind === 'sign_out' || call.by === 'thief')
            .map(({ start }) => start),
        ),
        endedBy: earliest(relevant.filter(acknowledgesEnd).map(({ end }) => end)),
      });
    }
  }
  return lives;
}

const earliest = (times: number[]): number =>
  times.reduce((one, other) => Math.min(one, other), Infinity);

const acknowledgesEnd = (call: Call): boolean =>
  call.kind === 'sign_out' ? succeeded(call) : call.status === 401;
