import {
  type CountryCode,
  isSupportedCountry,
  parsePhoneNumberFromString,
} from 'libphonenumber-js/max';

/** Ranges that people test with. They reach nobody, so the numbering data gives them no region. */
const FICTIONAL_RANGES = [
  { prefix: '+1555', region: 'US' },
  { prefix: '+447700900', region: 'GB' },
];

export function isRegion(code: string): code is CountryCode {
  return /^[A-Z]{2}$/.test(code) && isSupportedCountry(code);
}

/**
 * The region that an SMS would go to. An unlisted number under a shared calling code has none:
 * guessing the main region would let a new Caribbean range under +1 pass an allowlist as US.
 */
export function phoneRegion(e164: string): string | undefined {
  return (
    parsePhoneNumberFromString(e164)?.country ??
    FICTIONAL_RANGES.find(({ prefix }) => e164.startsWith(prefix))?.region
  );
}

/** Also true where, as under +1, a number does not show whether it is a mobile or a fixed line. */
export function isMobileNumber(e164: string): boolean {
  const type = parsePhoneNumberFromString(e164)?.getType();
  return type === 'MOBILE' || type === 'FIXED_LINE_OR_MOBILE';
}
