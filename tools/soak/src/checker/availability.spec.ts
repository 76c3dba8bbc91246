import { CALL_KINDS } from '../history';
import { allRecover, everyFaultFelt, noServerError, onlyExpectedFailures } from './availability';
import { call, fault, history } from './history.fixture';

const during = (kind, ...calls) => history(calls, { faults: [fault(kind)] });

it.each([
  [500, true, 1],
  [502, true, 1],
  [503, false, 1],
  [503, true, 0],
])('judges a %i, Retry-After %s, whatever the fault', (status, retryAfter, count) => {
  const run = during('database_crash', call('refresh', 2000, status, { retryAfter }));
  expect(noServerError(run)).toHaveLength(count);
});

it.each(['rolling_restart', 'redis_lost', 'smtp_lost'])('lets %s fail nothing', (kind) => {
  const calls = CALL_KINDS.flatMap((each) => [call(each, 2000, 0), call(each, 2000, 503)]);
  expect(onlyExpectedFailures(during(kind, ...calls))).toHaveLength(calls.length);
});

it.each([
  ['database_crash', 'verify', 503, 1],
  ['database_hang', 'proxy', 503, 1],
  ['database_hang', 'refresh', 0, 1],
  ['database_hang', 'refresh', 503, 0],
  ['identity_lost', 'refresh', 503, 1],
  ['identity_lost', 'send_code', 503, 0],
  ['handoff_killed', 'sign_in_code', 503, 1],
  ['handoff_killed', 'exchange', 503, 0],
  ['gateway_killed', 'hosted_page', 0, 1],
  ['gateway_killed', 'verify', 0, 0],
  ['replies_dropped', 'refresh', 503, 1],
])('judges, in %s, a %s that gets %i', (kind, callKind, status, count) => {
  expect(onlyExpectedFailures(during(kind, call(callKind, 2000, status)))).toHaveLength(count);
});

it.each([
  ['slow', call('refresh', 2000, 503, { end: 10_001 })],
  ['before the fault', call('refresh', 500, 503)],
  ['after the time to recover', call('refresh', 21_001, 503)],
])('finds a 503 that is %s', (_name, failure) => {
  expect(onlyExpectedFailures(during('database_hang', failure))).toHaveLength(1);
});

it('finds a replica that did not recover', () => {
  const faults = [fault('redis_lost'), { ...fault('database_crash'), unwell: ['gateway'] }];
  expect(allRecover(history([], { faults }))).toEqual([
    'gateway was not well after database_crash.',
  ]);
});

it('finds a fault that proved nothing', () => {
  const calls = [call('verify', 2000, 200), call('proxy', 2000, 200), call('refresh', 2000, 503)];
  expect(everyFaultFelt(during('database_hang', ...calls))).toEqual([]);
  for (const missing of calls) {
    const others = calls.filter((each) => each !== missing);
    expect(everyFaultFelt(during('database_hang', ...others))).toHaveLength(1);
  }
  for (const kind of ['identity_lost', 'rolling_restart'])
    expect(everyFaultFelt(during(kind, ...calls))).toEqual([
      `No refresh succeeded during ${kind}.`,
    ]);
});
