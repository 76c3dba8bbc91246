import type { AppConfig } from '@postern/config';
import { continuesUnasked, type Destination, judgeDestination } from './destination';

const addresses = { gatewayUrl: 'https://api.test', issuer: 'https://id.test' };
const app = {
  key: 'notes',
  redirect_url: 'https://notes.test/back',
  callbacks: ['https://notes.test/other?a=1'],
  deep_links: ['notes://auth/callback'],
  delivery: 'one_time_token',
} as AppConfig;

describe('judgeDestination', () => {
  it.each([
    [undefined, { kind: 'callback', url: 'https://notes.test/back' }],
    ['https://notes.test/other?a=1', { kind: 'callback' }],
    ['https://api.test/auth/callback', { kind: 'flow', owner: 'gateway' }],
    ['https://api.test/auth/mobile/callback', { kind: 'flow', owner: 'handoff' }],
    ['https://id.test/account', { kind: 'account' }],
  ])('allows %s', (redirect_url, expected) => {
    expect(judgeDestination(app, { redirect_url }, addresses)).toEqual({
      url: redirect_url,
      ...expected,
    });
  });

  it.each([
    'https://notes.test/back/',
    'https://notes.test/back?next=1',
    'https://notes.test/back#x',
    'https://NOTES.test/back',
    'http://notes.test/back',
    'https://notes.test/other',
    'https://notes.test@other.test/back',
    'https://api.test/auth/callback/../x',
    'https://api.test/idp/callback?app=notes',
    'notes://auth/callback',
  ])('refuses %s', (redirect_url) => {
    expect(judgeDestination(app, { redirect_url, platform: 'mobile' }, addresses)).toBe(
      'not_registered',
    );
  });

  it('has nowhere to go when neither the app nor the request names an address', () => {
    expect(judgeDestination({ ...app, redirect_url: undefined }, {}, addresses)).toBe('none');
  });

  it.each([
    ['https://api.test/idp/callback?app=notes', undefined, 'callback'],
    ['https://api.test/idp/callback?app=other', undefined, undefined],
    ['notes://auth/callback', 'mobile', 'deep_link'],
    ['notes://auth/callback', undefined, undefined],
    ['notes://auth/elsewhere', 'mobile', undefined],
  ])('with tokens in the link, %s on platform %s is %s', (url, platform, kind) => {
    expect(
      judgeDestination({ ...app, delivery: 'tokens' }, { redirect_url: url, platform }, addresses),
    ).toEqual(kind ? { kind, url } : 'not_registered');
  });
});

it.each([
  [{ kind: 'callback' }, {}, true],
  [{ kind: 'account' }, {}, true],
  [{ kind: 'flow', owner: 'gateway' }, { platform: 'web' }, true],
  [{ kind: 'flow', owner: 'handoff' }, {}, false],
  [{ kind: 'callback' }, { platform: 'mobile' }, false],
  [{ kind: 'deep_link' }, { platform: 'mobile' }, false],
  [{ kind: 'callback' }, { prompt: 'select_account' }, false],
])('continuesUnasked(%j, %j) is %s', (destination, request, expected) => {
  expect(continuesUnasked(destination as Destination, request)).toBe(expected);
});
