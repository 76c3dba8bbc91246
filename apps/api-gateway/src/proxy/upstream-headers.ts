import type { IncomingHttpHeaders } from 'node:http';

/**
 * What a client must not say to an upstream: who it is, where it is, or that it meant another
 * method or path. An underscore counts as a dash, as it does for CGI-style servers.
 */
const NOT_FROM_CLIENTS =
  /^(x-user-.*|x-postern-.*|x-forwarded-.*|forwarded|x-real-ip|x-(http-)?method(-override)?|x-(original|rewrite)-.*|proxy(-.*)?|expect|te|trailer|upgrade|keep-alive)$/;

const OUR_COOKIE = /^\s*(__(Host|Secure)-)?(postern_|idp_token=|idp_device_id=)/;

export function requestHeadersFor(
  fromClient: IncomingHttpHeaders,
  ours: Record<string, string>,
): IncomingHttpHeaders {
  const { cookie, ...rest } = fromClient;
  const kept = Object.entries(rest).filter(
    ([name]) => !NOT_FROM_CLIENTS.test(name.replace(/[^a-z0-9]/g, '-')),
  );
  const cookies = cookie
    ?.split(';')
    .filter((pair) => !OUR_COOKIE.test(pair))
    .join(';')
    .trim();
  return { ...Object.fromEntries(kept), ...(cookies && { cookie: cookies }), ...ours };
}

/** CORS is the gateway's to decide, since its cookies are what a page would be using. */
export function responseHeadersFrom(upstream: IncomingHttpHeaders): IncomingHttpHeaders {
  const kept = Object.entries(upstream).filter(([name]) => !name.startsWith('access-control-'));
  return {
    ...Object.fromEntries(kept),
    vary: [upstream.vary, 'Origin'].filter(Boolean).join(', '),
  };
}
