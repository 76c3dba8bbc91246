import { loopbackWithoutPort, syntaxFault } from './link-syntax';

/** Schemes that run script, read local data, or hand the link to a browser or any other program. */
const NOT_AN_APPS_OWN = new Set(
  `javascript vbscript data blob file filesystem content jar about view-source
   intent android-app market itms-apps itms-services ftp ftps sftp ws wss mailto tel sms
   chrome chrome-extension googlechrome googlechromes firefox microsoft-edge
   x-safari-http x-safari-https`.split(/\s+/),
);

/** A sign-in appends these, and apps disagree on which of two values counts. */
const RESULT_PARAMETERS = [
  'ott',
  'state',
  'error',
  'access_token',
  'refresh_token',
  'expires_in',
  'auth_type',
];

/** Why a link cannot be registered, phrased to follow the name of its setting. */
export function deepLinkFault(link: string): string | undefined {
  return schemeFault(link) ?? syntaxFault(link) ?? webFault(link) ?? queryFault(link);
}

function schemeFault(link: string): string | undefined {
  const scheme = link.split(':', 1).join().toLowerCase();
  if (scheme === 'exp' || scheme === 'exps') {
    return 'is an Expo Go link, whose host varies; set `allow_expo_go` in development instead';
  }
  return NOT_AN_APPS_OWN.has(scheme)
    ? `must use the app's own scheme or https, not ${scheme}:`
    : undefined;
}

function webFault(link: string): string | undefined {
  if (!/^https?:/.test(link) || loopbackWithoutPort(link)) return undefined;
  if (link.startsWith('http:')) {
    return 'must use https; plain http is for 127.0.0.1, [::1] and localhost only';
  }
  const { href, origin } = new URL(link);
  return link === href || link === origin
    ? undefined
    : `must be written as browsers read it: ${href}`;
}

function queryFault(link: string): string | undefined {
  const { searchParams } = new URL(link);
  const taken = RESULT_PARAMETERS.find((name) => searchParams.has(name));
  return taken && `must not have \`${taken}\` in its query, since a sign-in adds it`;
}
