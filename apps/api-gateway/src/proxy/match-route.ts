import { ROLES } from '@postern/claims';
import type { ProxyRoute } from '@postern/config';

type Route = Pick<ProxyRoute, 'methods' | 'path' | 'role'>;

const partsOf = ({ path }: Route): string[] => path.split('/').filter(Boolean);
const rank = ({ role }: Route): number => (role === 'public' ? -1 : ROLES.indexOf(role));

const exactly = (literal: string, segment: string): boolean => literal === segment;

/** As a forgiving server reads it: in any case or Unicode form, padded, or with a `.json` suffix. */
function loosely(literal: string, segment: string): boolean {
  const fold = (text: string): string =>
    text.normalize('NFKD').replace(/\p{M}/gu, '').trim().toUpperCase();
  return `${fold(segment)}.`.startsWith(`${fold(literal)}.`);
}

function matches(route: Route, segments: string[], same: typeof exactly): boolean {
  const parts = partsOf(route);
  const open = parts.at(-1) === '*';
  const fixed = open ? parts.slice(0, -1) : parts;
  if (open ? segments.length < fixed.length : segments.length !== fixed.length) return false;
  return fixed.every((part, at) => part.startsWith(':') || same(part, segments[at] ?? ''));
}

/** Whether every path of `inner` is also a path of `outer`. */
function covers(outer: Route, inner: Route): boolean {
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
 * The route that governs a request. There is none when a forgiving upstream could read the path as
 * a stricter route's: `/calls/ADMIN` must not pass as `/calls/:id`.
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
  const route = governing(offered.filter((candidate) => matches(candidate, segments, exactly)));
  if (!route) return undefined;
  const mistakable = offered.some(
    (other) =>
      rank(other) > rank(route) &&
      matches(other, segments, loosely) &&
      !matches(other, segments, exactly),
  );
  return mistakable ? undefined : route;
}
