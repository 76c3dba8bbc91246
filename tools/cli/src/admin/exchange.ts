import { type IncomingHttpHeaders, type IncomingMessage, request as plain } from 'node:http';
import { request as secure } from 'node:https';
import { text } from 'node:stream/consumers';

export interface Asking {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  timeoutMs: number;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  /** Undefined unless the body is JSON. */
  json: unknown;
}

/**
 * One request, with no redirect followed. Not `fetch`, which can fail to settle when the other end
 * hangs up just after connecting, as a port forward with nothing behind it does.
 *
 * @throws an error whose message is the short reason, such as ECONNREFUSED.
 */
export async function exchange(url: URL, { body, timeoutMs, ...options }: Asking): Promise<Answer> {
  const signal = AbortSignal.timeout(timeoutMs);
  const request = url.protocol === 'https:' ? secure : plain;
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(url, { ...options, signal, agent: false }, resolve)
        .on('error', reject)
        .end(body);
    });
    const { statusCode: status = 0, headers } = response;
    return { status, headers, json: parseJson(await text(response)) };
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new Error(signal.aborted ? 'timed out' : (code ?? message), { cause });
  }
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}
