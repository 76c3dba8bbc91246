import { z } from 'zod';
import { BUILT_AS, type Service } from '../services';
import {
  ADDRESS_VARIABLES,
  type Connection,
  type ConnectionOptions,
  findConnection,
} from './connection';
import { exchange } from './exchange';
import { EXIT, Failure } from './failure';

export interface AdminRequest {
  body?: object;
  query?: Record<string, string | number | undefined>;
  timeoutMs?: number;
}

const TIMEOUT_MS = 30_000;
const problemSchema = z.object({ code: z.string(), detail: z.string() });

/** A request that failed. `code` is the service's, or `unreachable` when none answered. */
export class AdminError extends Failure {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message, exitCodeFor(code));
  }
}

function exitCodeFor(code: string): number {
  const away = ['unreachable', 'unavailable', 'unauthenticated'].includes(code);
  return away ? EXIT.unreachable : EXIT.failed;
}

/** Calls the admin API, on each service's internal port. */
export class AdminClient {
  private constructor(private readonly connection: Connection) {}

  /** For a command that has `withConnectionOptions`. */
  static from(options: ConnectionOptions): AdminClient {
    return new AdminClient(findConnection(options, process.env));
  }

  urlOf(service: Service): string {
    const url = this.connection.urls[service];
    if (url) return url;
    throw new Failure(
      `Name the internal port of ${BUILT_AS[service]} with --${service} or ${ADDRESS_VARIABLES[service]}.`,
    );
  }

  /** @throws AdminError, with a message that is fit to print. */
  async call<Reply>(
    service: Service,
    method: 'GET' | 'POST' | 'PUT' | 'DELETE',
    path: string,
    { body, query = {}, timeoutMs = TIMEOUT_MS }: AdminRequest = {},
  ): Promise<Reply> {
    const url = new URL(this.urlOf(service) + path);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const who = `${BUILT_AS[service]} at ${url.origin}`;
    const { status, json } = await exchange(url, {
      method,
      headers: {
        authorization: `Bearer ${this.connection.key}`,
        ...(body && { 'content-type': 'application/json' }),
      },
      body: body && JSON.stringify(body),
      timeoutMs,
    }).catch((error: unknown) => {
      const reason = (error as Error).message;
      throw new AdminError('unreachable', `${who} did not answer (${reason}). Is it running?`);
    });
    if (status === 204 || (status < 300 && json !== undefined)) return json as Reply;
    throw refusal(who, status, json);
  }
}

function refusal(who: string, status: number, json: unknown): AdminError {
  const problem = problemSchema.safeParse(json).data;
  if (!problem) {
    const message = `${who} answered ${status}, and not as Postern does. Check the address.`;
    return new AdminError('unreachable', message);
  }
  const verb = problem.code === 'unauthenticated' ? 'refused the admin key' : 'says';
  // The public port denies all knowledge of the admin API.
  const hint = problem.code === 'not_found' ? ' Is that its internal port?' : '';
  return new AdminError(problem.code, `${who} ${verb}: ${problem.detail}${hint}`);
}
