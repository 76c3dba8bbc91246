import fc from 'fast-check';
import { judgeDeepLink } from './index';

const SEEDED = { seed: 20261220, numRuns: 2000 };
const FIXED = [
  'notes://auth/callback',
  'notes://signed-in',
  'com.example.notes:/oauth',
  'https://notes.example.com/auth/callback',
];
const LOOPBACK = ['http://127.0.0.1/callback', 'http://[::1]:8123/callback'];
const rules = { deep_links: [...FIXED, ...LOOPBACK], allow_expo_go: false };
const withExpoGo = { ...rules, allow_expo_go: true };

describe('judging a deep link', () => {
  it.each([...rules.deep_links, 'http://127.0.0.1:51004/callback', 'http://[::1]:9/callback'])(
    'allows %s',
    (link) => {
      expect(judgeDeepLink(link, rules)).toEqual({ verdict: 'allowed', link });
    },
  );

  it.each([
    'notes://auth/callback/',
    'notes://auth/callback2',
    'notes://auth/callback?next=evil',
    'notes://auth/Callback',
    'notes://auth/%63allback',
    'notes:///auth/callback',
    'notes:/auth/callback',
    'notes://auth:80/callback',
    'notes://auth.evil.test/callback',
    'notes.evil://auth/callback',
    'com.example.notes://oauth',
    'http://notes.example.com/auth/callback',
    'https://notes.example.com.evil.test/auth/callback',
    'https://notes.example.com:8443/auth/callback',
    'https://evil.test/?https://notes.example.com/auth/callback',
    'http://localhost:51004/callback',
    'https://127.0.0.1:51004/callback',
    'http://127.0.0.1.evil.test/callback',
    'http://127.0.0.10/callback',
    'http://2130706433/callback',
    'http://127.0.0.1:0/callback',
    'http://127.0.0.1:51004/other',
    'exp://192.168.1.2:8081/--/auth/callback',
  ])('finds %s not registered', (link) => {
    expect(judgeDeepLink(link, rules)).toEqual({ verdict: 'not_registered' });
  });

  it.each([
    '',
    ' notes://auth/callback',
    'notes://auth/callback\n',
    'no\ttes://auth/callback',
    'NOTES://auth/callback',
    'notes://auth/callback#x',
    'notes://auth/callback\0',
    'notes://auth/x/../callback',
    'notes://\u0430uth/callback',
    'notes://evil@auth/callback',
    '//notes.example.com/auth/callback',
    'javascript:alert(1)//notes://auth/callback',
    'https://notes.example.com@evil.test/auth/callback',
    'https://evil.test\\@notes.example.com/auth/callback',
    'https://notes.example。com/auth/callback',
    'http://127.0.0.1:80@evil.test/callback',
    'http://127.0.0.1:65536/callback',
  ])('finds %j malformed', (link) => {
    expect(judgeDeepLink(link, withExpoGo)).toEqual({ verdict: 'malformed' });
  });

  it('allows loopback only where it is registered', () => {
    expect(judgeDeepLink(LOOPBACK[0], { ...rules, deep_links: FIXED }).verdict).toBe(
      'not_registered',
    );
  });

  it.each([
    ['exp://192.168.1.2:8081/--/auth/callback', 'allowed'],
    ['exp://ab_c-ada-8081.exp.direct/--/auth/callback', 'allowed'],
    ['exp://[::1]:8081/--/signed-in', 'allowed'],
    ['exp://192.168.1.2:8081/--/other', 'not_registered'],
    ['exp://192.168.1.2:8081/auth/callback', 'not_registered'],
    ['exp://192.168.1.2:8081/--/auth/callback?x=1', 'not_registered'],
    ['https://evil.test/--/auth/callback', 'not_registered'],
    ['exp://ada@192.168.1.2/--/auth/callback', 'malformed'],
  ])('with Expo Go on, finds %s %s', (link, verdict) => {
    expect(judgeDeepLink(link, withExpoGo).verdict).toBe(verdict);
  });
});

describe('any link that resembles a registered one', () => {
  const insertion = fc.oneof(
    fc.constantFrom(...'/\\@:?#.%\t\n 0', '', '..', '%2f', '.evil.test', '@evil.test', ':8080'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const edited = (links: string[]) =>
    fc
      .tuple(fc.constantFrom(...links), fc.nat(40), fc.nat(2), insertion)
      .map(([link, at, cut, text]) => link.slice(0, at) + text + link.slice(at + cut));

  it('is refused', () => {
    fc.assert(
      fc.property(edited(FIXED), (link) => {
        expect(judgeDeepLink(link, withExpoGo).verdict === 'allowed').toBe(FIXED.includes(link));
      }),
      SEEDED,
    );
  });

  it('is refused on loopback too, unless only its port differs', () => {
    fc.assert(
      fc.property(edited([...LOOPBACK, 'http://127.0.0.1:5100/callback']), (link) => {
        const judged = judgeDeepLink(link, rules);
        if (judged.verdict !== 'allowed') return;
        const opened = Object.assign(new URL(judged.link), { port: '' });
        expect(['http://127.0.0.1/callback', 'http://[::1]/callback']).toContain(opened.href);
      }),
      SEEDED,
    );
  });
});
