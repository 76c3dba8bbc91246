import { touches } from './checker/availability';
import type { Verdict } from './checker/check';
import { groupBy } from './checker/group-by';
import { sessionLives } from './checker/sessions';
import {
  type Call,
  CALL_KINDS,
  failed,
  FAULT_KINDS,
  type History,
  refused,
  succeeded,
} from './history';

const EXAMPLES = 8;

const row = ([name, ...cells]: (string | number)[]): string =>
  String(name).padEnd(26) + cells.map((cell) => String(cell).padStart(12)).join('');

const outcomes = (calls: Call[]): number[] =>
  [succeeded, refused, failed].map((test) => calls.filter(test).length);

export function report({ calls, faults, final }: History, verdicts: Verdict[]): string {
  const lives = [...sessionLives(calls).values()];
  const reused = [...groupBy(calls, (call) => call.spent).values()].filter(
    (uses) => uses.length > 1,
  );
  const robbed = groupBy(
    calls.filter(({ by }) => by === 'thief'),
    (call) => call.person,
  );
  return [
    row(['Request', 'succeeded', 'refused', 'failed']),
    ...CALL_KINDS.map((kind) =>
      row([kind, ...outcomes(calls.filter((call) => call.kind === kind))]),
    ),
    '',
    row(['Fault', 'times', 'succeeded', 'refused', 'failed', 'slowest 503']),
    ...FAULT_KINDS.map((kind) => {
      const own = faults.filter((fault) => fault.kind === kind);
      const met = calls.filter((call) => own.some((fault) => touches(fault, call)));
      const slowest = met.reduce(
        (most, { status, start, end }) => (status === 503 ? Math.max(most, end - start) : most),
        0,
      );
      return row([kind, own.length, ...outcomes(met), slowest ? `${Math.round(slowest)} ms` : '-']);
    }),
    '',
    `${calls.filter((call) => !failed(call)).length} operations and ${faults.length} faults.`,
    `${final.users.length} users, ${lives.length} sessions (${lives.filter(({ endedBy }) => endedBy < Infinity).length} ended), ` +
      `${final.mail.length} mails, ${reused.length} tokens presented more than once, ${robbed.size} thefts.`,
    '',
    ...verdicts.flatMap(({ rule, violations }) =>
      violations.length === 0
        ? `ok      ${rule}`
        : [
            `FAILED  ${rule} (${violations.length})`,
            ...violations.slice(0, EXAMPLES).map((line) => `          ${line}`),
          ],
    ),
  ].join('\n');
}
