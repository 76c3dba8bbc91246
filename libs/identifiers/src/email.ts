import { domainToASCII } from 'node:url';
import { accepted, type ParsedIdentifier, refused } from './identifier';
import { cleanTypedText, MAX_TYPED_LENGTH, unescapeLink } from './typed-text';

// RFC 5321, 4.5.3.1
const MAX_MAILBOX_BYTES = 64;
const MAX_ADDRESS_BYTES = 254;

/** RFC 5322's atom in any script, less `%` and `!`, with which some servers relay to another host. */
const ATOM = /^[\p{L}\p{M}\p{N}#$&'*+/=?^_`{|}~-]+$/u;
const HOST_NAME = /^(?:(?!-)[a-z\d-]{1,63}(?<!-)\.)+[a-z][a-z\d-]{0,61}[a-z\d]$/;
/** `<ada@example.com>` or `Ada Lovelace <ada@example.com>`, as mail programs copy it. */
const BRACKETED = /^[\p{L}\p{M}\p{Zs}.'-]*<([^<>]*)>$/u;

const TOO_LONG = 'That email address is too long.';

export function parseEmail(text: string): ParsedIdentifier {
  if (text.length > MAX_TYPED_LENGTH) return refused('invalid_email', TOO_LONG);
  const typed = cleanTypedText(text);
  if (!typed) return refused('empty', 'Enter your email address.');

  const [typedMailbox, typedDomain, ...others] = unwrap(typed).split('@');
  if (others.length > 0) return refused('invalid_email', 'Enter one email address, with one @.');
  if (!typedMailbox || !typedDomain) {
    return refused('invalid_email', 'Enter a full email address, such as name@example.com.');
  }

  const mailbox = storedMailbox(typedMailbox);
  if (!mailbox) {
    return refused(
      'invalid_email',
      'Check the part before the @ for spaces, quotes or stray punctuation.',
    );
  }
  const domain = storedDomain(typedDomain);
  if (!domain) {
    return refused('invalid_email', 'Check the part after the @. It should look like example.com.');
  }

  const address = `${mailbox}@${domain}`;
  const fits =
    Buffer.byteLength(mailbox) <= MAX_MAILBOX_BYTES &&
    Buffer.byteLength(address) <= MAX_ADDRESS_BYTES;
  return fits ? accepted('email', address) : refused('invalid_email', TOO_LONG);
}

function unwrap(typed: string): string {
  const inner = BRACKETED.exec(typed)?.[1]?.trim() ?? typed;
  return /^mailto:/i.test(inner) ? unescapeLink(inner.replace(/^mailto:\s*/i, '')) : inner;
}

function storedMailbox(typed: string): string | undefined {
  // Lower-casing is not case folding: ß, ı and ligatures stay. It can undo NFC, hence twice.
  const mailbox = typed.normalize('NFC').toLowerCase().normalize('NFC');
  // Some mail software decodes an RFC 2047 word (=?…?=) in an address, which can hide another.
  if (mailbox.includes('=?')) return undefined;
  return mailbox.split('.').every((atom) => ATOM.test(atom)) ? mailbox : undefined;
}

function storedDomain(typed: string): string | undefined {
  // domainToASCII reads a URL's host: it would decode %41, drop tabs and stop at a slash.
  if (/[^a-zA-Z\d.\u00a1-\u{10ffff}-]/u.test(typed) || !typed.isWellFormed()) return undefined;
  // Older IDNA tables turn the capital ẞ into ss, which names another domain than ß does.
  const domain = domainToASCII(typed.normalize('NFC').replaceAll('ẞ', 'ß')).replace(/\.$/, '');
  return HOST_NAME.test(domain) && domainToASCII(domain) === domain ? domain : undefined;
}
