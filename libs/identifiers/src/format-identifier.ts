import { domainToUnicode } from 'node:url';
import { parsePhoneNumberFromString } from 'libphonenumber-js/max';
import { parseEmail } from './email';

const LOOK_ALIKE_SCRIPTS = [/\p{Script=Latin}/u, /\p{Script=Cyrillic}/u, /\p{Script=Greek}/u];

/** A stored value as people write it. The result parses back to the same value. */
export function formatIdentifier(value: string): string {
  if (value.includes('@')) return formatEmail(value);
  return parsePhoneNumberFromString(value, { extract: false })?.formatInternational() ?? value;
}

/** A domain keeps its xn-- form where Unicode would hide a character or mix look-alike letters. */
function formatEmail(address: string): string {
  const start = address.lastIndexOf('@') + 1;
  const domain = domainToUnicode(address.slice(start));
  const readable = address.slice(0, start) + domain;
  const parsed = parseEmail(readable);
  const faithful = parsed.ok && parsed.identifier.value === address;
  return faithful && !domain.split('.').some(mixesScripts) ? readable : address;
}

function mixesScripts(label: string): boolean {
  return LOOK_ALIKE_SCRIPTS.filter((script) => script.test(label)).length > 1;
}
