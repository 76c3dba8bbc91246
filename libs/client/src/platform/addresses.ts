// React Native's `URL` and `URLSearchParams` are incomplete, so addresses are read as text.

const PLAIN_ORIGIN = /^https?:\/\/([\w.-]+|\[[\da-f:]+\])(:\d+)?(?=[/?#]|$)/i;

/** Nothing for a spelling that parsers could read in two ways, such as one with `@` or `\`. */
export function originOf(address: string): string | undefined {
  return PLAIN_ORIGIN.exec(address)?.[0]
    .toLowerCase()
    .replace(/^(http:.*):80$|^(https:.*):443$/, '$1$2');
}

export const hostOf = (address: string): string | undefined =>
  PLAIN_ORIGIN.exec(address)?.[1]?.toLowerCase();

export function withQuery(address: string, params: Record<string, string | undefined>): string {
  const pairs = Object.entries(params).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
  );
  return address + (address.includes('?') ? '&' : '?') + pairs.join('&');
}

/** The query's and the fragment's together. A `+` stays, since a payload is base64. */
export function paramsOf(address: string): Partial<Record<string, string>> {
  const params: Record<string, string> = {};
  for (const pair of address.replace(/^[^?#]*/, '').split(/[?#&]/)) {
    const [name = '', ...value] = pair.split('=');
    try {
      params[name] = decodeURIComponent(value.join('='));
    } catch {
      // Postern sends no malformed escape, so the parameter is someone else's.
    }
  }
  return params;
}
