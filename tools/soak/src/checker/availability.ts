import {
  type Call,
  type CallKind,
  describeCall,
  failed,
  type Fault,
  type FaultKind,
  type History,
  isDatabaseFault,
  NO_REPLY,
  succeeded,
  usesAccessTokenAlone,
} from '../history';

/** A request that starts later than this after a fault must work. */
export const RECOVERY_MS = 1000;
/** The services wait 2.5 s for a connection and 4 s for an answer. A hang lasts longer than this. */
export const PROMPT_MS = 8000;

const RELAYED: CallKind[] = ['send_code', 'sign_in_code', 'register', 'sign_in_password'];
const HOSTED: CallKind[] = ['hosted_page', 'hosted_send_code', 'hosted_code'];
const HANDOFF: CallKind[] = ['handoff_start', 'handoff_link', 'exchange'];

const unavailable = ({ status }: Call): boolean => status === 503;
const unanswered = ({ status }: Call): boolean => status === NO_REPLY;
const nothing = (): boolean => false;
const needsDatabase = (call: Call): boolean =>
  unavailable(call) && !usesAccessTokenAlone(call) && call.end - call.start <= PROMPT_MS;
// A replica of the handoff service that has just started has yet to fetch the signing keys.
const needsIdentity = (call: Call): boolean =>
  HOSTED.includes(call.kind)
    ? unanswered(call)
    : unavailable(call) && [...RELAYED, 'handoff_link'].includes(call.kind);

/** The only failures that each fault may cause. */
const MAY_FAIL: Record<FaultKind, (call: Call) => boolean> = {
  gateway_killed: (call) => unanswered(call) && !HOSTED.includes(call.kind),
  identity_killed: needsIdentity,
  identity_lost: needsIdentity,
  handoff_killed: (call) => unavailable(call) && HANDOFF.includes(call.kind),
  database_crash: needsDatabase,
  database_hang: needsDatabase,
  database_replies_dropped: needsDatabase,
  replies_dropped: unanswered,
  rolling_restart: nothing,
  redis_lost: nothing,
  smtp_lost: nothing,
};

export const touches = (fault: Fault, call: Call): boolean =>
  call.end >= fault.start && call.start <= fault.end + RECOVERY_MS;

export function noServerError({ calls }: History): string[] {
  return calls
    .filter((call) => call.status >= 500 && !(unavailable(call) && call.retryAfter))
    .map(describeCall);
}

export function onlyExpectedFailures({ calls, faults }: History): string[] {
  return calls.filter(failed).flatMap((call) => {
    const during = faults.filter((fault) => touches(fault, call));
    if (during.some(({ kind }) => MAY_FAIL[kind](call))) return [];
    return `${describeCall(call)}, during ${during.map(({ kind }) => kind).join(' and ') || 'no fault'}`;
  });
}

export function allRecover({ faults }: History): string[] {
  return faults.flatMap(({ kind, unwell }) =>
    unwell.map((replica) => `${replica} was not well after ${kind}.`),
  );
}

/** A fault that met no traffic proves nothing. */
export function everyFaultFelt({ calls, faults }: History): string[] {
  return faults.flatMap((fault) => {
    const met = calls.filter((call) => touches(fault, call));
    const within = met.filter(({ start, end }) => start >= fault.start && end <= fault.end);
    const mustWork: CallKind[] = isDatabaseFault(fault)
      ? ['verify', 'proxy']
      : fault.kind === 'identity_lost' || MAY_FAIL[fault.kind] === nothing
        ? ['verify', 'refresh']
        : [];
    return [
      ...mustWork
        .filter((kind) => !within.some((call) => call.kind === kind && succeeded(call)))
        .map((kind) => `No ${kind} succeeded during ${fault.kind}.`),
      ...(MAY_FAIL[fault.kind] === nothing || met.some(failed)
        ? []
        : [`${fault.kind} cut no request.`]),
    ];
  });
}
