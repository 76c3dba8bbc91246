/**
 * Which links may receive a sign-in.
 *
 * Browsers, iOS and Android each parse URLs in their own way, and a link that two of them read
 * differently sends a token to a stranger. So nothing here is normalised: a link is registered in a
 * small grammar that they agree on, and a candidate must be that same text. Only a loopback port
 * (RFC 8252, 7.3) and, in development, Expo Go's host may vary.
 */
export { judgeDeepLink } from './judge-deep-link';
export { withQuery } from './with-query';
export { deepLinkFault } from './registration';
