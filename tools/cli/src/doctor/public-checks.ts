import {
  APPLE_ASSOCIATION_PATH,
  BRIDGE_PATH,
  FLOW_CALLBACK_PATHS,
  HANDOFF_PATH,
  providerCallbackPath,
  PROVIDERS,
} from '@postern/config';
import { z } from 'zod';
import { type Answer, type Asking, exchange } from '../admin/exchange';
import { capturedPages } from './association-file';
import { fault, type Finding, type Report, type Reports } from './finding';

const TIMEOUT_MS = 10_000;
const keySet = z.object({ keys: z.array(z.object({ kid: z.string() })) });

const IDENTITY_PAGES = [
  '/login',
  '/login/code',
  '/login/password',
  '/signup',
  '/session/check',
  ...PROVIDERS.map(providerCallbackPath),
];
const GATEWAY_PAGES = [HANDOFF_PATH, BRIDGE_PATH, ...Object.values(FLOW_CALLBACK_PATHS)];

/** The public addresses as a browser finds them, through whatever stands in front. No key is sent. */
export async function checkPublicSide({ gateway, identity }: Reports): Promise<Finding[]> {
  const checks = [];
  if (identity) {
    checks.push(
      checkHost(identity, identity.issuer, 'IDP_ISSUER'),
      checkAssociation(identity.issuer, IDENTITY_PAGES),
    );
  }
  if (gateway) {
    const starts = gateway.apps.map(({ key }) => `/v3/${key}/authorize`);
    checks.push(
      checkHost(gateway, gateway.gateway_url, 'GATEWAY_URL'),
      checkAssociation(gateway.gateway_url, [...GATEWAY_PAGES, ...starts]),
      ...gateway.apps.flatMap(({ key, origins }) =>
        origins.map((origin) => checkPreflight(`${gateway.gateway_url}/v3/${key}/refresh`, origin)),
      ),
    );
  }
  return (await Promise.all(checks)).filter((finding) => finding !== undefined);
}

/** A service is known by its keys. */
async function checkHost(
  { service, keys }: Report,
  origin: string,
  name: 'IDP_ISSUER' | 'GATEWAY_URL',
): Promise<Finding | undefined> {
  const reply = await request(`${origin}/.well-known/jwks.json`);
  const served = keySet.safeParse(reply.json).data?.keys ?? [];
  if (served.some(({ kid }) => kid === keys?.signing)) return undefined;
  return fault(
    name === 'IDP_ISSUER' ? 'wrong_issuer' : 'wrong_gateway_url',
    `${name} is ${origin}, which does not lead to ${service}: ${reply.failure ?? 'it does not serve its keys'}.`,
    `Correct ${name}, or its DNS, certificate or ingress. If only this machine cannot reach it, use --internal-only.`,
  );
}

async function checkAssociation(origin: string, pages: string[]): Promise<Finding | undefined> {
  const url = origin + APPLE_ASSOCIATION_PATH;
  const captured = capturedPages((await request(url)).json, pages);
  if (captured.length === 0) return undefined;
  return fault(
    'association_captures_sign_in',
    `${url} lets an iOS app open ${captured.join(', ')}, so a sign-in leaves the browser half-way.`,
    "Exclude those paths ahead of the file's other rules. On the gateway's host, Postern serves a safe file from `ios` in postern.yaml, if nothing in front replaces it.",
  );
}

async function checkPreflight(url: string, origin: string): Promise<Finding | undefined> {
  const { headers } = await request(url, {
    method: 'OPTIONS',
    headers: { origin, 'access-control-request-method': 'POST' },
  });
  // No answer at all is the host's fault, and is named there.
  if (!headers || headers['access-control-allow-origin'] === origin) return undefined;
  return fault(
    'origin_not_allowed',
    `postern.yaml allows ${origin}, but the answer to its CORS preflight at ${url} does not.`,
    'Let your proxy or CDN pass OPTIONS requests and Access-Control headers unchanged.',
  );
}

async function request(
  url: string,
  asking?: Partial<Asking>,
): Promise<Partial<Answer> & { failure?: string }> {
  try {
    const { status, headers, json } = await exchange(new URL(url), {
      ...asking,
      timeoutMs: TIMEOUT_MS,
    });
    return status < 300
      ? { json, headers }
      : { headers, failure: `the reply has status ${status}` };
  } catch (error) {
    return { failure: (error as Error).message };
  }
}
