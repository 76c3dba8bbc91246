import { isLoopback } from '@postern/config';
import { CookieJar } from 'tough-cookie';
import { checkAnswer } from '../contract/check-answer';

export interface RequestOptions {
  json?: object;
  form?: Record<string, string>;
  bearer?: string;
  headers?: Record<string, string>;
}

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  /** Empty unless the reply is JSON. */
  body: Record<string, unknown>;
  /** Absolute, and empty unless the reply is a redirect. Redirects are never followed. */
  location: string;
}

const TIMEOUT_MS = 20_000;
let people = 0;

/**
 * Someone with an email address, a client IP and cookies of their own. Every test request is theirs,
 * and fails if a service's answer departs from its OpenAPI document.
 */
export class Person {
  readonly cookies = new CookieJar();
  private readonly number = ++people;
  readonly email = `person-${this.number}@example.com`;
  /** Only ever a header's value: each person gets their own allowance under the rate limits. */
  readonly ip = [10, ...[16, 8, 0].map((shift) => (this.number >> shift) & 255)].join('.');

  get(url: string, options?: RequestOptions): Promise<Reply> {
    return this.send('GET', url, options);
  }

  post(url: string, json: object, options?: RequestOptions): Promise<Reply> {
    return this.send('POST', url, { ...options, json });
  }

  /** As a browser with no scripts would: a visit, or with `form` a submit from the same origin. */
  browse(url: string, form?: Record<string, string>): Promise<Reply> {
    const headers = { accept: 'text/html', ...(form && { origin: new URL(url).origin }) };
    return this.send(form ? 'POST' : 'GET', url, { form, headers });
  }

  async send(method: string, url: string, options: RequestOptions = {}): Promise<Reply> {
    if (!isLoopback(new URL(url))) throw new Error(`${url} is not on this machine.`);
    const { json, form, bearer } = options;
    const cookie = await this.cookies.getCookieString(url);
    const response = await fetch(url, {
      method,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
      body: form ? new URLSearchParams(form).toString() : json && JSON.stringify(json),
      headers: {
        accept: 'application/json',
        'x-forwarded-for': this.ip,
        ...(cookie && { cookie }),
        ...(json && { 'content-type': 'application/json' }),
        ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
        ...(bearer && { authorization: `Bearer ${bearer}` }),
        ...options.headers,
      },
    });

    const { status, headers } = response;
    for (const line of headers.getSetCookie()) await this.cookies.setCookie(line, url);
    const text = await response.text();
    await checkAnswer(method, url, { status, headers, text });
    const isJson = text !== '' && headers.get('content-type')?.includes('json');
    const location = headers.get('location');
    return {
      status,
      headers,
      text,
      body: isJson ? (JSON.parse(text) as Reply['body']) : {},
      location: location === null ? '' : new URL(location, url).href,
    };
  }
}
