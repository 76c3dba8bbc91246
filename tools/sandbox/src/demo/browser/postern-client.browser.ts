// Every call that the demo page makes to Postern, and nothing about the page.
import type { DemoSettings } from '../demo-settings';

export interface Tokens {
  access_token: string;
  refresh_token: string;
}

export interface User {
  id: string;
  ulk: string;
  email: string | null;
  phone: string | null;
  username: string | null;
  role: string;
}

export interface ListedSession {
  id: string;
  current: boolean;
  user_agent: string | null;
  created_at: string;
}

interface Problem {
  status: number;
  detail?: string;
  signup_token?: string;
  prefill?: { username?: string };
}

export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail ?? `The request failed with status ${problem.status}.`);
  }
}

async function call<Reply>(
  method: string,
  url: string,
  body?: object,
  init: { headers?: object; cookies?: boolean } = {},
): Promise<Reply> {
  const response = await fetch(url, {
    method,
    credentials: init.cookies ? 'include' : 'omit',
    headers: { ...(body && { 'content-type': 'application/json' }), ...init.headers },
    body: body && JSON.stringify(body),
  }).catch((cause: unknown) => {
    throw new Error(`${new URL(url).origin} is not answering. Is Postern running?`, { cause });
  });
  const reply = (await response.json().catch(() => ({}))) as object;
  if (!response.ok) throw new Refusal({ ...reply, status: response.status });
  return reply as Reply;
}

const withQuery = (url: string, query: Record<string, string>): string =>
  `${url}?${new URLSearchParams(query).toString()}`;

/** Where a method takes `tokens`, leaving them out uses the cookie session. */
export class PosternClient {
  private readonly base: string;

  constructor(private readonly settings: DemoSettings) {
    this.base = `${settings.gatewayUrl}/v3/${settings.app}`;
  }

  authorizeUrl(returnTo: string, provider?: string): string {
    return withQuery(`${this.base}/authorize`, {
      ...(provider && { provider }),
      return_to: returnTo,
    });
  }

  identityUrl(path: '/session/check' | '/login'): string {
    return withQuery(this.settings.identityUrl + path, { client_id: this.settings.clientId });
  }

  handoffUrl(redirect: string, state: string, challenge: string): string {
    return withQuery(`${this.settings.gatewayUrl}/auth/mobile/handoff`, {
      app: this.settings.app,
      redirect,
      state,
      code_challenge: challenge,
      code_challenge_method: 'S256',
    });
  }

  sendCode(identifier: string): Promise<{ challenge_id: string }> {
    return call('POST', `${this.base}/otp/start`, { identifier });
  }

  signInWithCode(challengeId: string, code: string): Promise<Tokens> {
    return call('POST', `${this.base}/login/otp`, { challenge_id: challengeId, code });
  }

  signInWithProvider(provider: string, token: string): Promise<Tokens> {
    return call('POST', `${this.base}/login/${provider}`, { token });
  }

  authenticate(payload: string): Promise<Tokens> {
    return call('POST', `${this.base}/authenticate`, { payload });
  }

  exchange(ott: string, state: string, verifier: string): Promise<Tokens> {
    return call('POST', `${this.base}/exchange`, { ott, state, code_verifier: verifier });
  }

  signUp(signupToken: string, username: string, accepted: boolean): Promise<Tokens> {
    const body = { signup_token: signupToken, username, accept_terms: accepted };
    return call('POST', `${this.base}/signup`, body);
  }

  /** Repeating a refresh with the same key is a retry; without it, it would look like theft. */
  refresh({ refresh_token }: Tokens, key: string): Promise<Tokens> {
    return call(
      'POST',
      `${this.base}/refresh`,
      { refresh_token },
      { headers: { 'idempotency-key': key } },
    );
  }

  user(tokens?: Tokens): Promise<User> {
    return this.asUser('GET', '/user', tokens);
  }

  async sessions(tokens?: Tokens): Promise<ListedSession[]> {
    return (await this.asUser<{ sessions: ListedSession[] }>('GET', '/sessions', tokens)).sessions;
  }

  endSession(id: string, tokens?: Tokens): Promise<unknown> {
    return this.asUser('DELETE', `/sessions/${id}`, tokens);
  }

  signOut(tokens?: Tokens): Promise<unknown> {
    const body = { refresh_token: tokens?.refresh_token };
    return call('POST', `${this.base}/logout`, body, { cookies: !tokens });
  }

  signOutOfDevice(): Promise<{ redirect_url?: string | null }> {
    const { identityUrl, clientId } = this.settings;
    return call(
      'POST',
      `${identityUrl}/api/v1/auth/logout`,
      { client_id: clientId },
      { cookies: true },
    );
  }

  private asUser<Reply>(method: string, path: string, tokens?: Tokens): Promise<Reply> {
    const headers = tokens && { authorization: `Bearer ${tokens.access_token}` };
    return call(method, this.base + path, undefined, { headers, cookies: !tokens });
  }
}
