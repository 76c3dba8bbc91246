import { EventEmitter, on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from '@postern/cli';
import { Pool } from 'undici';
import { type Call, type CallKind, failed, NO_REPLY, now, type SignOut } from '../history';
import type { World } from '../world/world';
import { type Reply, type Request, Wire } from './wire';

export interface Sender {
  email: string;
  /** Only ever a header's value, which gives each person their own allowance under the limits. */
  ip: string;
}

interface Started {
  kind: CallKind;
  ended: Promise<Call>;
}

const POOL = {
  headersTimeout: 15_000,
  bodyTimeout: 15_000,
  // As a balancer's must be: shorter than a replica's drain.
  keepAliveTimeout: 3000,
  keepAliveMaxTimeout: 3000,
};

/** Carries and records every request. It retries nothing, and reaches only the run's own ports. */
export class Network {
  readonly calls: Call[] = [];
  readonly signOuts: SignOut[] = [];
  /** Requests that got a verdict. Those that an outage turned away do not count. */
  operations = 0;
  private readonly wire = new Wire();
  private readonly events = new EventEmitter();
  private readonly pools = new Map<string, Pool>();
  private nextSlot = 0;

  constructor(
    { stack, fronts }: World,
    private readonly perSecond: number,
    private readonly signal: AbortSignal,
  ) {
    for (const service of ['gateway', 'identity'] as const)
      this.pools.set(
        stack.urls[service],
        new Pool(`http://${LOOPBACK}:${fronts[service].port}`, POOL),
      );
  }

  /** Waits for a turn, which bounds the rate. The requests of a race share one. */
  async turn(): Promise<void> {
    this.signal.throwIfAborted();
    this.nextSlot = Math.max(this.nextSlot + 1000 / this.perSecond, now());
    if (this.nextSlot > now() + 1) await sleep(this.nextSlot - now());
  }

  /** Gives nothing when there is no reply. */
  async send(from: Sender, by: Call['by'], request: Request): Promise<Reply | undefined> {
    const pool = this.pools.get(request.url.origin);
    if (!pool) throw new Error(`${request.url.origin} is not part of this run.`);
    const asked = { ...this.wire.asked(request), by, person: from.email, start: now() };
    const outcome = exchange(pool, from, request).catch((error: unknown) => String(error));
    const ended = outcome.then((reply): Call => {
      const answer =
        typeof reply === 'string' ? { status: NO_REPLY, code: reply } : this.wire.answered(reply);
      return { ...asked, ...answer, end: now() };
    });
    this.events.emit('started', { kind: asked.kind, ended });
    const [call, reply] = await Promise.all([ended, outcome]);
    this.calls.push(call);
    if (!failed(call)) this.operations++;
    this.events.emit('ended', call);
    return typeof reply === 'string' ? undefined : reply;
  }

  /** Settles as the next request of this kind leaves. */
  next(kind: CallKind): Promise<Started> {
    return this.first<Started>('started', (started) => started.kind === kind);
  }

  until(wanted: (call: Call) => boolean): Promise<Call> {
    return this.first('ended', wanted);
  }

  async close(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.destroy()));
  }

  private async first<Event>(name: string, wanted: (event: Event) => boolean): Promise<Event> {
    const events = on(this.events, name, { signal: this.signal }) as AsyncIterable<[Event]>;
    for await (const [event] of events) if (wanted(event)) return event;
    throw new Error('The events ended.');
  }
}

async function exchange(
  pool: Pool,
  { ip }: Sender,
  { method, url, headers, body }: Request,
): Promise<Reply> {
  const response = await pool.request({
    method,
    path: url.pathname + url.search,
    headers: { ...headers, host: url.host, 'x-forwarded-for': ip },
    body,
  });
  const received = new Headers();
  for (const [name, values = []] of Object.entries(response.headers))
    for (const value of [values].flat()) received.append(name, value);
  return { status: response.statusCode, headers: received, text: await response.body.text() };
}
