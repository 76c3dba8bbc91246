import fc from 'fast-check';
import { decryptPayload, encryptPayload } from './index';
import { PAYLOAD_VECTORS } from './payload-vectors.fixture';

const SEEDED = { seed: 20261220, numRuns: 300 };

function spellings(payload: string) {
  const urlSafe = payload.replaceAll('+', '-').replaceAll('/', '_');
  return [payload, urlSafe, payload.replaceAll('+', ' ')].flatMap((padded) => [
    padded,
    padded.replaceAll('=', ''),
  ]);
}

describe.each(PAYLOAD_VECTORS)('a secret of $case', ({ client_secret, payload, plaintext }) => {
  it('reads the vector in every spelling', () => {
    for (const text of spellings(payload)) {
      expect(decryptPayload(text, client_secret)).toBe(plaintext);
    }
  });

  it('writes standard base64 of the same length, with a new nonce each time', () => {
    const [first, second] = [1, 2].map(() => encryptPayload(plaintext, client_secret));
    expect(first).toMatch(/^[A-Za-z\d+/]+=$/);
    expect(first).toHaveLength(payload.length);
    expect(first.slice(0, 16)).not.toBe(second.slice(0, 16));
    expect(decryptPayload(first, client_secret)).toBe(plaintext);
  });

  it("refuses another app's payload", () => {
    expect(decryptPayload(payload, `${client_secret}x`)).toBeUndefined();
  });
});

describe('any payload', () => {
  const { client_secret: secret, payload } = PAYLOAD_VECTORS[0];

  it('reads back in every spelling', () => {
    const text = fc.string({ unit: 'binary' });
    fc.assert(
      fc.property(text, text, (plaintext, key) => {
        for (const spelling of spellings(encryptPayload(plaintext, key))) {
          expect(decryptPayload(spelling, key)).toBe(plaintext);
        }
      }),
      SEEDED,
    );
  });

  it('is refused with a bit flipped, or cut short', () => {
    const bytes = Buffer.from(payload, 'base64');
    fc.assert(
      fc.property(fc.nat(bytes.length - 1), fc.nat(7), (at, bit) => {
        const flipped = Buffer.from(bytes);
        flipped[at] ^= 1 << bit;
        expect(decryptPayload(flipped.toString('base64'), secret)).toBeUndefined();
        expect(decryptPayload(bytes.toString('base64', 0, at), secret)).toBeUndefined();
      }),
      SEEDED,
    );
  });

  it('is refused with changes that a lenient decoder would skip', () => {
    for (const text of [
      `!${payload}`,
      `${payload}=`,
      `${payload}AA`,
      payload.replace('M=', 'N='),
    ]) {
      expect(decryptPayload(text, secret)).toBeUndefined();
    }
  });

  it('is refused, without an exception, if it is noise', () => {
    const noise = fc.oneof(fc.string({ unit: 'binary' }), fc.base64String({ size: 'medium' }));
    fc.assert(
      fc.property(noise, (text) => {
        expect(decryptPayload(text, secret)).toBeUndefined();
      }),
      SEEDED,
    );
  });
});
