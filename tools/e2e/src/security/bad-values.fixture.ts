import fc from 'fast-check';

/** One bad value, as JSON text and as the percent-encoded values of a query, form or path. */
export interface BadValue {
  json: string;
  encoded: string[];
}

// Half a surrogate pair has no UTF-8 form; this is what a careless encoder makes of it.
const encode = (text: string) =>
  text
    .split(/\p{Surrogate}/u)
    .map(encodeURIComponent)
    .join('%ED%A0%80');
export const asText = (text: string): BadValue => ({
  json: JSON.stringify(text),
  encoded: [encode(text)],
});
const asJson = (json: string): BadValue => ({ json, encoded: [encode(json.slice(0, 600))] });
const base64 = (value: unknown) => Buffer.from(JSON.stringify(value)).toString('base64url');

/** Every field of every route gets each of these. */
export const ALWAYS = [
  asText('a\0b'),
  asText('a\ud800b'),
  asJson('7'),
  asJson('{"length":1,"toString":null}'),
  asJson('['.repeat(20_000) + ']'.repeat(20_000)),
  { json: '["a","b"]', encoded: ['a', 'b'] },
];

const hostileText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'\0\r\n\t"\'\\%;=&#/.<>@ \u202e\uffff', '\udc00') }),
  fc.constantFrom('__proto__', 'constructor', 'toString', '-1', '9'.repeat(18), 'http://['),
  fc.constantFrom(
    '00000000-0000-0000-0000-000000000000',
    `rt_notes_${'a'.repeat(43)}`,
    `rt_notes_${'a'.repeat(75)}`,
  ),
  fc
    .tuple(
      fc.constantFrom('a', 'é', '\u{1f511}', '\x01'),
      fc.constantFrom(101, 255, 512, 2048, 9000),
    )
    .map(([unit, count]) => unit.repeat(count)),
);

const anyJson = fc.jsonValue({ maxDepth: 2 });
const jwtShaped = fc
  .tuple(
    fc.record(
      {
        alg: fc.oneof(fc.constantFrom('RS256', 'HS256', 'ES256', 'none'), anyJson),
        typ: fc.oneof(fc.constantFrom('at+jwt', 'identity+jwt', 'device+jwt'), anyJson),
        kid: anyJson,
        crit: anyJson,
      },
      { requiredKeys: ['alg', 'typ'] },
    ),
    fc.oneof(anyJson, fc.record({ aud: anyJson, exp: anyJson })),
    fc.constantFrom('', 'AAAA', '*'),
  )
  .map(([header, claims, signature]) => `${base64(header)}.${base64(claims)}.${signature}`);

export const badValue: fc.Arbitrary<BadValue> = fc.oneof(
  { arbitrary: hostileText.map(asText), weight: 4 },
  jwtShaped.map(asText),
  anyJson.map((value) => asJson(JSON.stringify(value))),
  fc.constantFrom('%', '%ff', '%c0%80', '').map((raw) => ({ json: raw, encoded: [raw] })),
);

const headerText = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'a1 \t%;=,"\\:./[]*\x80\xff'), maxLength: 30 }),
  fc.constantFrom('null', '__proto__', '%00', '%ED%A0%80', 'fe80::1%x', '::ffff:1.2.3.4', '[::]:1'),
  fc.constant('a'.repeat(4000)),
  jwtShaped,
);
const COOKIES = ['idp_token', 'idp_device_id', 'postern_session_notes', 'postern_known_device'];
const HEADERS = `accept content-type content-encoding origin user-agent idempotency-key traceparent
  x-app x-forwarded-for x-known-device x-original-method x-postern-client-ip x-request-id`.split(
  /\s+/,
);

/** A header's name and its value, or its values if it is repeated. */
export const badHeader: fc.Arbitrary<[string, string | string[]]> = fc.oneof(
  fc.tuple(
    fc.constantFrom(...HEADERS, 'authorization', 'cookie'),
    fc.oneof(headerText, fc.array(headerText, { minLength: 2, maxLength: 2 })),
  ),
  headerText.map((text): [string, string] => ['authorization', `Bearer ${text}`]),
  fc
    .tuple(fc.subarray([...COOKIES, '__proto__', 'postern_gateway_"', '']), headerText)
    .map(([names, text]): [string, string] => [
      'cookie',
      names.map((name) => `${name}=${text.slice(0, 1000)}`).join('; '),
    ]),
);
