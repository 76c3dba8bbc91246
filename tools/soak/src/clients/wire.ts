import { FLOW_CALLBACK_PATHS, HANDOFF_PATH } from '@postern/config';
import { findDeepLink } from '@postern/e2e';
import { decodeJwt } from 'jose';
import type { Call, CallKind } from '../history';

export interface Request {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body?: string;
}

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
}

const KINDS: Partial<Record<string, CallKind>> = {
  'POST otp/start': 'send_code',
  'POST login/otp': 'sign_in_code',
  'POST register': 'register',
  'POST login/password': 'sign_in_password',
  'GET capabilities': 'capabilities',
  [`GET ${HANDOFF_PATH}`]: 'handoff_start',
  'GET /login': 'hosted_page',
  'POST /login': 'hosted_send_code',
  'POST /login/code': 'hosted_code',
  [`GET ${FLOW_CALLBACK_PATHS.handoff}`]: 'handoff_link',
  'POST exchange': 'exchange',
  'POST refresh': 'refresh',
  'GET verify': 'verify',
  'GET /v1/calls': 'proxy',
  'POST /v1/calls/join/soak': 'proxy',
  'GET user': 'get_user',
  'POST logout': 'sign_out',
};

export const sessionOf = (accessToken: string): string => String(decodeJwt(accessToken).sid);

/** Reads the history's facts off the wire, so that it holds what was sent and not what was meant. */
export class Wire {
  private readonly sessionsByRefreshToken = new Map<string, string>();

  asked({ method, url, headers, body }: Request): Pick<Call, 'kind' | 'session' | 'spent'> {
    const kind = KINDS[`${method} ${url.pathname.replace(/^\/v3\/\w+\//, '')}`];
    if (!kind) throw new Error(`${method} ${url.pathname} is not a request that the run knows.`);
    const sent = JSON.parse(body?.startsWith('{') ? body : '{}') as Partial<Record<string, string>>;
    const spent: Partial<Record<CallKind, string>> = {
      sign_in_code: sent.challenge_id,
      register: sent.email,
      handoff_link: url.search,
      exchange: sent.ott,
      refresh: sent.refresh_token,
    };
    const bearer = headers.authorization?.slice('Bearer '.length);
    const session = bearer
      ? sessionOf(bearer)
      : this.sessionsByRefreshToken.get(sent.refresh_token ?? '');
    return { kind, session, spent: spent[kind] };
  }

  answered({
    status,
    headers,
    text,
  }: Reply): Pick<Call, 'status' | 'code' | 'retryAfter' | 'bought' | 'granted'> {
    const isJson = headers.get('content-type')?.includes('json');
    const { code, access_token, refresh_token, user } = (isJson ? JSON.parse(text) : {}) as {
      code?: string;
      access_token?: string;
      refresh_token: string;
      user: { id: string; ulk: string };
    };
    if (!access_token)
      return { status, code, retryAfter: headers.has('retry-after'), bought: findDeepLink(text) };
    const session = sessionOf(access_token);
    this.sessionsByRefreshToken.set(refresh_token, session);
    return {
      status,
      bought: `${session} ${refresh_token}`,
      granted: { session, user: user.id, ulk: user.ulk },
    };
  }
}
