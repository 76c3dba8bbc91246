/** What a run records, and all that the checker sees. Times are in milliseconds, on one clock. */

export const CALL_KINDS = [
  'send_code',
  'sign_in_code',
  'register',
  'sign_in_password',
  'capabilities',
  'handoff_start',
  'hosted_page',
  'hosted_send_code',
  'hosted_code',
  'handoff_link',
  'exchange',
  'refresh',
  'verify',
  'proxy',
  'get_user',
  'sign_out',
] as const;
export type CallKind = (typeof CALL_KINDS)[number];

export const FAULT_KINDS = [
  'gateway_killed',
  'identity_killed',
  'handoff_killed',
  'rolling_restart',
  'database_crash',
  'database_hang',
  'database_replies_dropped',
  'replies_dropped',
  'redis_lost',
  'smtp_lost',
  'identity_lost',
] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

export const NO_REPLY = 0;

export interface Grant {
  session: string;
  user: string;
  ulk: string;
}

/** One request and what came of it. */
export interface Call {
  kind: CallKind;
  /** A `replay` sends again what is used up or has ended. A `thief` has a copied refresh token. */
  by: 'owner' | 'replay' | 'thief';
  /** The person's email address. Each person uses one app. */
  person: string;
  start: number;
  end: number;
  status: number;
  /** The problem's code, or why there was no reply. */
  code?: string;
  retryAfter?: boolean;
  /** The session whose token was presented. */
  session?: string;
  /** The single-use token that was presented, and the one that it bought. */
  spent?: string;
  bought?: string;
  granted?: Grant;
}

export interface Fault {
  kind: FaultKind;
  start: number;
  end: number;
  /** Replicas that were not running, or not reaching the database, once they had had time to recover. */
  unwell: string[];
}

/** The client library told its app that the person is signed out, though they had not asked. */
export interface SignOut {
  session: string;
  at: number;
}

/** Read after the last fault, when the queue is empty. */
export interface FinalState {
  identities: { ulk: string; person: string }[];
  users: { id: string; person: string }[];
  sessions: { id: string; person: string }[];
  challenges: { person: string }[];
  /** Each different mail that arrived. */
  mail: { person: string; kind: 'code' | 'other' }[];
}

export interface History {
  calls: Call[];
  faults: Fault[];
  signOuts: SignOut[];
  final: FinalState;
}

export const now = (): number => performance.now();
export const succeeded = ({ status }: Call): boolean => status >= 200 && status < 400;
export const refused = ({ status }: Call): boolean => status >= 400 && status < 500;
export const failed = (call: Call): boolean => !succeeded(call) && !refused(call);
export const isDatabaseFault = ({ kind }: Fault): boolean => kind.startsWith('database');
export const usesAccessTokenAlone = ({ kind }: Call): boolean =>
  kind === 'verify' || kind === 'proxy';

export const describeCall = ({ kind, by, person, start, end, status, code = '' }: Call): string =>
  `${kind} (${by}, ${person}) at ${(start / 1000).toFixed(2)} s got ` +
  `${`${status || 'no reply'} ${code}`.trim()} after ${Math.round(end - start)} ms`;
