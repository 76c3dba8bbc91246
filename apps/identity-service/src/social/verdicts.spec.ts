import { createHash } from 'node:crypto';
import { judgeLink } from './link-verdict';
import { googleVouches } from './providers/google';
import { judgeNonce } from './providers/nonce-verdict';

it.each([
  [true, 'none', false, 'known_subject'],
  [true, 'unverified', false, 'known_subject'],
  [true, 'unverified', true, 'known_subject'],
  [true, 'vouched', false, 'known_subject'],
  [true, 'vouched', true, 'known_subject'],
  [false, 'none', false, 'new_identity'],
  [false, 'unverified', false, 'new_identity'],
  [false, 'unverified', true, 'link_required'],
  [false, 'vouched', false, 'by_email'],
  [false, 'vouched', true, 'by_email'],
] as const)(
  'judgeLink: known %s, email %s, held %s is %s',
  (subjectKnown, email, emailHeld, verdict) => {
    expect(judgeLink({ subjectKnown, email, emailHeld })).toBe(verdict);
  },
);

const HASH = createHash('sha256').update('raw').digest('hex');

it.each([
  [undefined, undefined, 'ok', 'ok'],
  ['raw', 'raw', 'ok', 'ok'],
  [HASH, 'raw', 'ok', 'ok'],
  [HASH, HASH, 'ok', 'mismatch'],
  ['raw', HASH, 'mismatch', 'mismatch'],
  ['raw', 'other', 'mismatch', 'mismatch'],
  ['raw', '', 'mismatch', 'mismatch'],
  [undefined, 'raw', 'mismatch', 'mismatch'],
  ['raw', undefined, 'not_sent', 'not_sent'],
])('judgeNonce: claimed %s, sent %s is %s, and for Apple %s', (claimed, sent, usual, apple) => {
  expect(judgeNonce(claimed, sent, 'plain_or_hashed')).toBe(usual);
  expect(judgeNonce(claimed, sent, 'hash_needs_original')).toBe(apple);
});

it.each([
  ['ada@gmail.com', true, undefined, false, true],
  ['ada@GMail.com', true, undefined, false, true],
  ['ada@gmail.com', false, undefined, false, false],
  ['ada@example.com', true, 'example.com', false, true],
  ['ada@example.com', false, 'example.com', false, false],
  ['ada@example.com', true, '', false, false],
  ['ada@example.com', true, undefined, false, false],
  ['ada@notgmail.com', true, undefined, false, false],
  ['ada@gmail.com.example.com', true, undefined, false, false],
  ['ada@example.com', true, undefined, true, true],
  ['ada@example.com', false, undefined, true, false],
])(
  'googleVouches: %s, verified %s, hd %s, trusted %s is %s',
  (email, email_verified, hd, trust, vouches) => {
    expect(googleVouches({ email, email_verified, hd }, trust)).toBe(vouches);
  },
);
