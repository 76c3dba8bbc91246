import { PosternError } from '../errors';
import type { ClientOptions } from '../options';
import { parseObject } from '../platform/json';
import type { Store } from '../platform/storage';

export type Fetch = NonNullable<ClientOptions['fetch']>;

export interface Call {
  method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  body?: object;
  bearer?: string;
  idempotencyKey?: string;
}

interface Problem {
  code?: unknown;
  detail?: string;
  request_id?: string;
  signup_token?: string;
  prefill?: object;
}

const KNOWN_DEVICE = 'x-known-device';

/** One app's routes. Every failure leaves here as a `PosternError`. */
export class Gateway {
  constructor(
    private readonly options: ClientOptions,
    private readonly send: Fetch,
    private readonly store: Store,
  ) {}

  async call<Reply>(path: string, call: Call = {}): Promise<Reply> {
    const { url, app, mode, timeoutMs = 15_000 } = this.options;
    const { body, bearer, idempotencyKey, method = body ? 'POST' : 'GET' } = call;
    const headers = Object.entries({
      'content-type': body && 'application/json',
      authorization: bearer && `Bearer ${bearer}`,
      'idempotency-key': idempotencyKey,
      [KNOWN_DEVICE]: body && (await this.store.get('device')),
    }).filter((header): header is [string, string] => Boolean(header[1]));

    const abort = new AbortController();
    const timer = setTimeout(() => {
      abort.abort();
    }, timeoutMs);
    let response: Response;
    let text: string;
    try {
      response = await this.send(`${url}/v3/${app}/${path}`, {
        method,
        headers: Object.fromEntries(headers),
        body: body && JSON.stringify(body),
        credentials: mode === 'cookie' ? 'include' : 'omit',
        signal: abort.signal,
      });
      text = await response.text();
    } catch (cause) {
      throw new PosternError('network_error', `${url} is not answering.`, { cause });
    } finally {
      clearTimeout(timer);
    }

    const pass = response.headers.get(KNOWN_DEVICE);
    if (pass) await this.store.set('device', pass);
    const reply = parseObject(text);
    if (response.status === 204 || (response.ok && reply)) return reply as Reply;
    throw errorOf(response, reply);
  }
}

function errorOf({ status, headers }: Response, problem: Problem = {}): PosternError {
  const { code, detail, signup_token, prefill = {} } = problem;
  const retryAfter = Number(headers.get('retry-after')) || undefined;
  if (typeof code !== 'string') {
    // A proxy or a captive portal answered in the gateway's place.
    const message = `The reply, with status ${status}, is not from a Postern gateway.`;
    return new PosternError('unexpected_response', message, { status, retryAfter });
  }
  return new PosternError(code, detail ?? code, {
    status,
    retryAfter,
    requestId: problem.request_id,
    signup: signup_token ? { signup_token, prefill } : undefined,
  });
}
