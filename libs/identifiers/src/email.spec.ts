import fc from 'fast-check';
import { formatIdentifier, parseEmail, parseIdentifier } from './index';

const SEEDED = { seed: 20261220, numRuns: 500 };

function read(text: string, parse = parseIdentifier) {
  const parsed = parse(text);
  return parsed.ok ? parsed.identifier.value : parsed.reason;
}

describe('an email address', () => {
  it.each([
    'Ada@Example.COM',
    ' \tada@example.com\r\n',
    '\u00a0ada@example.com\u202f\u3000',
    '\ufeffa\u200bd\u00ada@exam\u2060ple.com\u200d',
    '\u202aada@example.com\u202c\u200e',
    'Ａｄａ＠ｅｘａｍｐｌｅ．ｃｏｍ',
    'ada@example。com',
    'ada@example｡com',
    'ada@example.com.',
    'MAILTO:ada@example.com',
    'mailto:ada%40example.com',
    '<ada@example.com>',
    '<mailto:ada@example.com>',
    'Ada Lovelace <ada@example.com>',
  ])('reads %j as ada@example.com', (text) => {
    expect(parseIdentifier(text)).toEqual({
      ok: true,
      identifier: { kind: 'email', value: 'ada@example.com' },
    });
  });

  it.each([
    ['A.Da+News@example.com', 'a.da+news@example.com'],
    ["O'Brien@example.ie", "o'brien@example.ie"],
    ['+14155550123@example.com', '+14155550123@example.com'],
    ['JOSE\u0301@example.com', 'jos\u00e9@example.com'],
    ['jose\u200b\u0301@example.com', 'jos\u00e9@example.com'],
    ['J\u030c@example.com', '\u01f0@example.com'],
    ['ada@BU\u0308CHER.de', 'ada@xn--bcher-kva.de'],
    ['ada@XN--BCHER-KVA.de', 'ada@xn--bcher-kva.de'],
    ['ada@STRAẞE.de', 'ada@xn--strae-oqa.de'],
    ['用户@例子。中国', '用户@xn--fsqu00a.xn--fiqs8s'],
    ['ada@163.com', 'ada@163.com'],
  ])('stores %j as %s', (text, value) => {
    expect(read(text)).toBe(value);
  });

  it.each([
    ['a.da@gmail.com', 'ada@gmail.com'],
    ['ada+1@example.com', 'ada@example.com'],
    ['straße@example.com', 'strasse@example.com'],
    ['ada@straße.de', 'ada@strasse.de'],
    ['mıke@example.com', 'mike@example.com'],
    ['MİKE@example.com', 'mike@example.com'],
    ['ada@gıthub.com', 'ada@github.com'],
    ['ﬁona@example.com', 'fiona@example.com'],
    ['ſam@example.com', 'sam@example.com'],
    ['ada²@example.com', 'ada2@example.com'],
    ['\u0430da@example.com', 'ada@example.com'],
    ['josé@example.com', 'jose@example.com'],
  ])('keeps %s apart from %s', (one, other) => {
    expect(read(one)).toContain('@');
    expect(read(other)).toBe(other);
    expect(read(one)).not.toBe(other);
  });

  it.each([
    ...['ada', 'ada@', '@example.com', 'ada@example', 'ada@@example.com', 'a da@example.com'],
    ...['.ada@example.com', 'ada.@example.com', 'a..da@example.com', 'ada@example..com'],
    ...['ada@example.com,eve@example.com', 'eve,ada@example.com', 'eve，ada@example.com'],
    ...['eve;ada@example.com', 'eve\u037eada@example.com', 'team:ada@example.com'],
    ...['eve@example.com <ada@example.com>', '<ada@example.com', '"ada"@example.com'],
    ...['ada(eve)@example.com', 'a\\da@example.com', 'eve%evil.test@example.com'],
    ...['evil.test!eve@example.com', '=?utf-8?q?eve=40evil.test=3e?=@example.com'],
    ...['ada@example.com\r\nBcc: eve', 'ada@exam\nple.com', 'ada@exam\tple.com'],
    ...['ada\0@example.com', 'ada@example.com\0', 'ada\ud800@example.com', 'ada@ex\udc00.com'],
    ...['mailto:ada@example.com?cc=eve', 'mailto:ada%0Aeve@example.com', 'mailto:%@example.com'],
    ...['ada@ex%61mple.com', 'ada@ex﹪61mple.com', 'ada@example.com/x', 'ada@example.com#x'],
    ...['ada@example.com:25', 'ada@example.com\\x', 'ada@ex℀mple.com', 'ada@-example.com'],
    ...['ada@127.0.0.1', 'ada@0x7f.1', 'ada@2130706433', 'ada@[127.0.0.1]', 'ada@xn--a.com'],
  ])('refuses %j', (text) => {
    expect(read(text)).toBe('invalid_email');
  });

  it('counts lengths in bytes of the stored form', () => {
    const domain = (last: number) => `${'b'.repeat(63)}.${'c'.repeat(63)}.${'d'.repeat(last)}`;
    expect(read(`${'a'.repeat(64)}@${domain(61)}`)).toHaveLength(254);
    expect(read(`${'a'.repeat(64)}@${domain(62)}`)).toBe('invalid_email');
    expect(read(`${'é'.repeat(33)}@example.com`)).toBe('invalid_email');
    expect(read(`a@${'b'.repeat(64)}.com`)).toBe('invalid_email');
    expect(read(`${' '.repeat(60_000)}a@example.com`)).toBe('invalid_email');
  });

  it.each(['', ' \u00a0', '\u200b'])('calls %j empty', (text) => {
    expect([read(text), read(text, parseEmail)]).toEqual(['empty', 'empty']);
  });

  it.each([
    ['ada@xn--bcher-kva.de', 'ada@bücher.de'],
    ['josé@example.com', 'josé@example.com'],
    ['ada@xn--pple-43d.com', 'ada@xn--pple-43d.com'],
    ['ada@xn--mgbn2ecje63gr19l.ir', 'ada@xn--mgbn2ecje63gr19l.ir'],
  ])('shows %s as %s', (value, shown) => {
    expect(formatIdentifier(value)).toBe(shown);
  });
});

describe('any email address', () => {
  const word = (letters: string) =>
    fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 8 });
  const address = fc
    .tuple(word('abz09+_éñж用'), word('abz09üé'))
    .map(([mailbox, host]) => `${mailbox}@${host}.com`);
  const respelling = fc.constantFrom<(character: string) => string>(
    (character) => character,
    (character) => character.toUpperCase(),
    (character) => character.normalize('NFD'),
    (character) => character.replace(/[!-~]/, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0)),
    ...[...'\u200b\u200d\u00ad\u202e\u2066\ufe0f'].map((mark) => (c: string) => c + mark),
  );

  it('is one identifier however it is typed', () => {
    const wrapper = fc.constantFrom('_', ' _\u00a0', '<_>', 'mailto:_', '_\n');
    const respellings = fc.array(respelling, { minLength: 21, maxLength: 21 });
    fc.assert(
      fc.property(address, respellings, wrapper, (plain, respell, around) => {
        const typed = [...plain].map((character, index) => respell[index](character)).join('');
        expect(formatIdentifier(read(around.replace('_', typed)))).toBe(plain);
      }),
      SEEDED,
    );
  });

  it('is refused, or stored as one recipient in a form that reads back unchanged', () => {
    const odd = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 2 }),
      fc.string({ maxLength: 2 }),
      word('ßẞİıΣςﬁK\u0301\u0307\u0338\u200c。．'),
    );
    fc.assert(
      fc.property(odd, odd, (inMailbox, inDomain) => {
        const value = read(`a${inMailbox}@b${inDomain}.com`);
        if (value === 'invalid_email') return;
        expect(value).toMatch(/^[^\s\p{C}"(),:;<>@[\\\]]+@[a-z\d.-]+$/u);
        expect(read(value)).toBe(value);
        expect(read(formatIdentifier(value))).toBe(value);
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });

  it('stays apart from every other mailbox', () => {
    const mailboxes = fc.uniqueArray(word('sßſiıfﬁ2²σςa\u0430'), { minLength: 20, maxLength: 20 });
    fc.assert(
      fc.property(mailboxes, (names) => {
        expect(new Set(names.map((name) => read(`${name}@example.com`))).size).toBe(20);
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });
});
