import { loopbackWithoutPort, syntaxFault } from './link-syntax';

interface DeepLinkRules {
  /** Links for which `deepLinkFault` found nothing. */
  deep_links: readonly string[];
  allow_expo_go: boolean;
}

/** Open `link`, and nothing derived from the request. */
type DeepLinkVerdict =
  { verdict: 'allowed'; link: string } | { verdict: 'malformed' | 'not_registered' };

const EXPO_GO = /^exp:\/\/(?:[\w.-]+|\[[\da-f:]+\])(?::[1-9]\d{0,4})?\/--\/(.*)$/;
const EXPO_GO_PATH = 'auth/callback';

export function judgeDeepLink(candidate: string, rules: DeepLinkRules): DeepLinkVerdict {
  if (syntaxFault(candidate)) return { verdict: 'malformed' };
  const allowed =
    rules.deep_links.some((link) => isSameLink(candidate, link)) ||
    (rules.allow_expo_go && isExpoGoLink(candidate, rules.deep_links));
  return allowed ? { verdict: 'allowed', link: candidate } : { verdict: 'not_registered' };
}

function isSameLink(candidate: string, link: string): boolean {
  return (loopbackWithoutPort(candidate) ?? candidate) === (loopbackWithoutPort(link) ?? link);
}

/** What a built app writes as `myapp://path`, Expo Go writes as `exp://host:port/--/path`. */
function isExpoGoLink(candidate: string, links: readonly string[]): boolean {
  const path = EXPO_GO.exec(candidate)?.[1];
  const appLinks = links.filter((link) => !/^https?:/.test(link));
  return path === EXPO_GO_PATH || appLinks.some((link) => link.replace(/^[^:]+:\/+/, '') === path);
}
