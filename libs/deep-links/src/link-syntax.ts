const MAX_LENGTH = 2000;
const LOOPBACK = /^(http:\/\/(?:127\.0\.0\.1|\[::1\]|localhost))(?::[1-9]\d{0,4})?([/?].*)?$/;

/** Why parsers might disagree about a link, whatever its scheme. */
export function syntaxFault(link: string): string | undefined {
  if (link.length > MAX_LENGTH) return `must be at most ${MAX_LENGTH} characters`;
  if (link.includes('*')) return 'must not have a wildcard; list each link in full';
  if (link.includes('#')) return 'must not have a fragment';
  if (!/^[a-z][a-z\d+.-]*:\//.test(link)) {
    return 'must be a full link with a lower-case scheme, such as myapp://auth/callback';
  }
  if (/^[^:]+:\/+[^/?]*@/.test(link)) return 'must not have a user name or password';
  if (/[^\w.~:/?@&=+,%[\]-]|%(?![\da-f]{2})/i.test(link)) {
    return 'must have spaces, quotes, backslashes and non-ASCII characters percent-encoded';
  }
  if (/^[^?]*\/(\.|%2e){1,2}([/?]|$)/i.test(link)) return 'must not have . or .. in its path';
  if (!URL.canParse(link)) return 'must have a valid host and port';
  return undefined;
}

/** A plain-HTTP link to the device itself, less its port; undefined for any other link. */
export function loopbackWithoutPort(link: string): string | undefined {
  return LOOPBACK.test(link) ? link.replace(LOOPBACK, '$1$2') : undefined;
}
