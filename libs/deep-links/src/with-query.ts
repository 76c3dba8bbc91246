/**
 * Appends to a link's query as text, since `URL` would respell the link. A space becomes %20:
 * iOS does not read + as one.
 */
export function withQuery(link: string, params: Record<string, string | undefined>): string {
  const query = Object.entries(params)
    .flatMap(([name, value]) => (value === undefined ? [] : `${encode(name)}=${encode(value)}`))
    .join('&');
  if (!query) return link;
  const end = link.includes('#') ? link.indexOf('#') : link.length;
  const base = link.slice(0, end);
  return `${base}${separatorAfter(base)}${query}${link.slice(end)}`;
}

function separatorAfter(base: string): string {
  const start = base.indexOf('?');
  if (start === -1) return '?';
  return start === base.length - 1 || base.endsWith('&') ? '' : '&';
}

/** `encodeURIComponent` throws on a lone surrogate. */
function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}
