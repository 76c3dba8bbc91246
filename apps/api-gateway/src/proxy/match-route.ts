import { ROLES } from '@postern/claims';
import type { ProxyRoute } from '@postern/config';

type Pattern = Pick<ProxyRoute, 'path'>;
type Route = Pick<ProxyRoute, 'methods' | 'path' | 'role' | 'rate_limit'>;

const partsOf = ({ path }: Pattern): string[] => path.split('/').filter(Boolean);
const rank = ({ role }: Route): number => (role === 'public' ? -1 : ROLES.indexOf(role));

const exactly = (literal: string, segment: string): boolean => literal === segment;

const fold = (text: string): string =>
  text.normalize('NFKD').replace(/\p{M}/gu, '').trim().toUpperCase();

const loosely = (literal: string, folded: string): boolean =>
  `${folded}.`.startsWith(`${literal.toUpperCase()}.`);

function matches(pattern: Pattern, segments: string[], same: typeof exactly): boolean {
  const parts = partsOf(pattern);
  const open = parts.at(-1) === '*';
  const fixed = open ? parts.slice(0, -1) : parts;
  if (open ? segments.length < fixed.length : segments.length !== fixed.length) return false;
  return fixed.every((part, at) => part.startsWith(':') || same(part, segments[at] ?? ''));
}

/** The patterns that a forgiving server would see: in any case or Unicode form, padded, or with a `.json` suffix. */
export function resembling<Found extends Pattern>(patterns: Found[], segments: string[]): Found[] {
  const folded = segments.map(fold);
  const bare = segments.at(-1) === '' ? folded.slice(0, -1) : folded;
  return patterns.filter(
    (pattern) =>
      matches(pattern, bare, loosely) || (bare !== folded && matches(pattern, folded, loosely)),
  );
}

/** Whether every path of `inner` is also a path of `outer`. */
export function covers(outer: Pattern, inner: Pattern): boolean {
  const [outerParts, innerParts] = [partsOf(outer), partsOf(inner)];
  const reachesAsFar =
    innerParts.at(-1) !== '*' ||
    (outerParts.at(-1) === '*' && outerParts.length <= innerParts.length);
  return reachesAsFar && matches(outer, innerParts, exactly);
}

/** A narrower route overrides a wider one. Of routes that merely overlap, the strictest applies. */
function governing<Found extends Route>(routes: Found[]): Found | undefined {
  const narrowest = routes.filter(
    (route) => !routes.some((other) => covers(route, other) && !covers(other, route)),
  );
  return narrowest.sort((one, other) => rank(other) - rank(one))[0];
}

/**
 * The route that governs a request. There is none when an upstream could read the path as that of
 * a route with a higher role or a limit: `/calls/ADMIN` must not pass as `/calls/:id`.
 */
export function matchRoute<Found extends Route>(
  routes: Found[],
  method: string,
  segments: string[],
): Found | undefined {
  // Servers answer HEAD with their GET handler.
  const offered = routes.filter(({ methods }) =>
    methods.some((name) => name === (method === 'HEAD' ? 'GET' : method)),
  );
  const matching = (path: string[]): Found[] =>
    offered.filter((candidate) => matches(candidate, path, exactly));
  const exact = matching(segments.filter(Boolean));
  const route = governing(exact);
  if (!route) return undefined;

  // To some servers a trailing slash is an empty segment: `/files/` is `/files/*` and not `/files`.
  const literal = segments.at(-1) === '' ? governing(matching(segments)) : undefined;
  if (literal && rank(literal) > rank(route)) return undefined;
  const stricter = offered.filter(
    (other) => !exact.includes(other) && (rank(other) > rank(route) || other.rate_limit),
  );
  return resembling(stricter, segments).length > 0 ? undefined : route;
}
