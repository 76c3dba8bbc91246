import fc from 'fast-check';
import examples from 'libphonenumber-js/mobile/examples';
import { getCountries, getExampleNumber } from 'libphonenumber-js/max';
import {
  formatIdentifier,
  isMobileNumber,
  isRegion,
  parseIdentifier,
  parsePhone,
  phoneRegion,
} from './index';

const SEEDED = { seed: 20261220, numRuns: 500 };

function read(text: string, region?: string, parse = parseIdentifier) {
  const parsed = parse(text, region);
  return parsed.ok ? parsed.identifier.value : parsed.reason;
}

describe('a phone number', () => {
  it.each([
    '+1 (415) 555-0123',
    '(+1) 415.555.0123',
    '\u202a+1\u00a0415\u2011555\u20130123\u202c\n',
    '＋１（４１５）５５５ー０１２３',
    '+١ ٤١٥ ٥٥٥ ٠١٢٣',
    '+१ ४१५ ५५५ ०१२३',
    '+𝟙 𝟜𝟙𝟝 𝟝𝟝𝟝 𝟘𝟙𝟚𝟛',
    '001 415 555 0123',
    'tel:+1-415-555-0123',
    'TEL://%2B1%20415%20555%200123',
  ])('reads %j as +14155550123', (text) => {
    expect(parseIdentifier(text)).toEqual({
      ok: true,
      identifier: { kind: 'phone', value: '+14155550123' },
    });
  });

  it.each([
    ['(415) 555-0123', 'US', '+14155550123'],
    ['1 415 555 0123', 'US', '+14155550123'],
    ['+15005550001', undefined, '+15005550001'],
    ['+15555550123', undefined, '+15555550123'],
    ['020 7946 0958', 'GB', '+442079460958'],
    ['+44 (0)20 7946 0958', 'US', '+442079460958'],
    ['0044 (0)20 7946 0958', undefined, '+442079460958'],
    ['0044 20 7946 0958', 'US', '+442079460958'],
    ['011 44 20 7946 0958', 'US', '+442079460958'],
    ['0011 44 20 7946 0958', 'AU', '+442079460958'],
    ['+39 (0)2 1234 5678', undefined, '+390212345678'],
    ['030/123456', 'DE', '+4930123456'],
    ['090-1234-5678', 'JP', '+819012345678'],
  ])('stores %j in %s as %s', (text, region, value) => {
    expect(read(text, region)).toBe(value);
  });

  it.each([
    ...['+1 415 555 0123 x12', '415 555 0123 ext. 12', '+14155550123#12', '+14155550123,12'],
    ...['tel:+14155550123;ext=12', '+14155550123 +14155550124', '+49 30 123456/57'],
    ...['+49 30 1234\n5678', '+14155550123\0', '+1415555012\ud800', '+1 800 FLOWERS'],
    ...['+', '++14155550123', '+1415555012', '+141555501234', '+999123456789', '555-0123'],
    ...['+1415555012³', '+49 30 1234 5678 9012', `+${'1'.repeat(2000)}`],
  ])('refuses case %#', (text) => {
    expect(read(text, 'US')).toBe('invalid_phone');
  });

  it.each([undefined, 'ZZ'])('asks for a country code when the region is %s', (region) => {
    expect(parseIdentifier('415 555 0123', region)).toEqual({
      ok: false,
      reason: 'region_required',
      message: expect.stringContaining('country code'),
    });
  });

  it('is all that a phone field takes', () => {
    expect(read('ada@example.com', 'US', parsePhone)).toBe('invalid_phone');
    expect(read('\u200b ', 'US', parsePhone)).toBe('empty');
  });

  it.each([
    ['+14155550123', 'US'],
    ['+15005550001', 'US'],
    ['+15555550123', 'US'],
    ['+14165550123', 'CA'],
    ['+18765550123', 'JM'],
    ['+18760000000', 'JM'],
    ['+18095550123', 'DO'],
    ['+19995550123', undefined],
    ['+447700900123', 'GB'],
    ['+447797712345', 'JE'],
    ['+77710009998', 'KZ'],
    ['+870301234567', undefined],
    ['nonsense', undefined],
  ])('places %s in %s', (number, region) => {
    expect(phoneRegion(number)).toBe(region);
  });

  it.each([
    ['+819012345678', true],
    ['+14155550123', true],
    ['+442079460958', false],
    ['+18005550123', false],
    ['nonsense', false],
  ])('knows whether %s can be a mobile: %s', (number, mobile) => {
    expect(isMobileNumber(number)).toBe(mobile);
  });

  it('knows regions by their two capitals', () => {
    expect(['US', 'GB', 'us', 'UK', '001', '', 'constructor'].filter(isRegion)).toEqual([
      'US',
      'GB',
    ]);
  });

  it('is shown in groups', () => {
    expect(formatIdentifier('+442079460958')).toBe('+44 20 7946 0958');
  });
});

describe('any phone number', () => {
  const mobiles = getCountries().map((region) => ({
    region,
    mobile: getExampleNumber(region, examples),
  }));

  it('is read in the national and international format of every region', () => {
    for (const { region, mobile } of mobiles) {
      const spellings = [mobile.formatNational(), formatIdentifier(mobile.number)];
      expect(spellings.map((text) => read(text, region))).toEqual([mobile.number, mobile.number]);
    }
  });

  it('is one identifier with any punctuation, prefix and digits', () => {
    const gap = fc.constantFrom('', ' ', '-', '.', '(', ')', '\u00a0', '\u2013', '\u200e');
    fc.assert(
      fc.property(
        fc.constantFrom(...mobiles.map(({ mobile }) => mobile.number)),
        fc.constantFrom('+', '＋', '00', 'tel:+'),
        fc.constantFrom(0x30, 0xff10, 0x660, 0x6f0, 0x966, 0x9e6, 0xe50),
        fc.array(gap, { minLength: 15, maxLength: 15 }),
        (number, prefix, zero, gaps) => {
          const digits = [...number.slice(1)].map(
            (digit, index) => gaps[index] + String.fromCodePoint(zero + Number(digit)),
          );
          expect(read(prefix + digits.join(''))).toBe(number);
        },
      ),
      SEEDED,
    );
  });

  it('is refused, or stored in a form that reads back unchanged in any region', () => {
    const region = fc.constantFrom(...getCountries());
    const digits = fc.stringMatching(/^(\+|00|\+440|\+490|\+54|0)?\d{6,13}$/);
    fc.assert(
      fc.property(digits, region, region, (text, here, there) => {
        const value = read(text, here);
        if (value === 'invalid_phone') return;
        expect(value).toMatch(/^\+[1-9]\d{1,14}$/);
        expect(read(value, there)).toBe(value);
        expect(read(formatIdentifier(value))).toBe(value);
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });
});
