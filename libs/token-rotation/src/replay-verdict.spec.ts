import { judgeReplay } from './replay-verdict';

const lostReply = { sameSuccessor: true, successorUnused: true, secondsAgo: 0 };

it.each([
  ['the same key', {}, true, 0, 'repeat'],
  ['the same key, a month on', { secondsAgo: 2_592_000 }, true, 0, 'repeat'],
  ['the same key, after the successor was used', { successorUnused: false }, true, 0, 'superseded'],
  ['another key', { sameSuccessor: false }, true, 0, 'theft'],
  ['another key, within the grace', { sameSuccessor: false }, true, 10, 'theft'],
  ['no key where the first use had one', { sameSuccessor: false }, false, 10, 'theft'],
  ['no key and no grace', {}, false, 0, 'theft'],
  ['no key and no grace, with a clock set back', { secondsAgo: -1 }, false, 0, 'theft'],
  ['no key, at the end of the grace', { secondsAgo: 10 }, false, 10, 'repeat'],
  ['no key, just after the grace', { secondsAgo: 10.01 }, false, 10, 'theft'],
  ['no key, in the grace, successor used', { successorUnused: false }, false, 10, 'superseded'],
])('judges %s', (_, facts, keyed, grace, verdict) => {
  expect(judgeReplay({ ...lostReply, ...facts }, keyed, grace)).toBe(verdict);
});
