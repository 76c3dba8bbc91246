import { parseEmail } from './email';
import { type ParsedIdentifier, refused } from './identifier';
import { parsePhone } from './phone';
import { cleanTypedText } from './typed-text';

const STARTS_LIKE_A_NUMBER = /^(tel:|[+(]|\p{Nd}[^\p{L}]{3})/iu;

/** For a field that takes either kind. `defaultRegion` reads numbers with no country code. */
export function parseIdentifier(text: string, defaultRegion?: string): ParsedIdentifier {
  const typed = cleanTypedText(text);
  if (!typed) return refused('empty', 'Enter your email address or phone number.');
  return !typed.includes('@') && STARTS_LIKE_A_NUMBER.test(typed)
    ? parsePhone(text, defaultRegion)
    : parseEmail(text);
}
