import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '@postern/testing';
import { beginHandoff, deepLinkIn, Person, type RequestOptions, type Stack } from '../index';
import { continueAs } from '../journeys/picker.fixture';
import { ok, signIn, signInOnDevice } from '../journeys/stack.fixture';

const PAUSE_MS = 100;

/**
 * An ingress picks a ready replica for each request, and the stack's balancer for each connection;
 * a connection for each request makes them the same. Between services, connections are kept alive.
 */
class Visitor extends Person {
  override send(method: string, url: string, options: RequestOptions = {}) {
    return super.send(method, url, {
      ...options,
      headers: { ...options.headers, connection: 'close' },
    });
  }
}

/** Rounds of what people do, for `keepBusy`. None of them repeats a request that fails. */
export function roundsOn(stack: Stack) {
  const api = (app: string, path: string) => `${stack.urls.gateway}/v3/${app}/${path}`;
  const check = async (app: string, session) =>
    ok(await new Visitor().get(api(app, 'user'), { bearer: session.access_token }));

  /** Refreshes one session for ever, each time as if the first reply had been lost. */
  function refreshing(url: string, first, verify?: (session) => Promise<unknown>) {
    let session = first;
    return async () => {
      const body = { client_id: 'notes', refresh_token: session.refresh_token };
      const headers = { 'idempotency-key': randomUUID() };
      const lost = ok(await new Visitor().post(url, body, { headers }));
      session = ok(await new Visitor().post(url, body, { headers }));
      expect(session.refresh_token).toBe(lost.refresh_token);
      await verify?.(lost);
      await verify?.(session);
    };
  }
  const refreshingIn = async (app: string) =>
    refreshing(api(app, 'refresh'), await signIn(stack, new Visitor(), app), (session) =>
      check(app, session),
    );

  const byCode = async () => check('notes', await signIn(stack, new Visitor()));

  async function byHandoff() {
    const [person, handoff] = [new Visitor(), beginHandoff(stack.urls.gateway, 'calls')];
    const link = deepLinkIn(await continueAs(stack, person, handoff.url));
    await check(
      'calls',
      ok(await person.post(api('calls', 'exchange'), handoff.exchangeFor(link))),
    );
  }

  async function payloadFor(person: Person) {
    const { redirect_url } = ok(
      await person.post(
        `${stack.urls.identity}/api/v1/session/continue`,
        { client_id: 'notes', identifier: person.email },
        { headers: { origin: stack.urls.sandbox } },
      ),
    );
    return {
      payload: new URLSearchParams(new URL(redirect_url as string).hash.slice(1)).get('payload'),
    };
  }

  async function byPayload() {
    const person = new Visitor();
    await signInOnDevice(stack, person);
    await check(
      'notes',
      ok(await person.post(api('notes', 'authenticate'), await payloadFor(person))),
    );
  }

  const all = async () => ({
    byCode,
    byHandoff,
    byPayload,
    refreshHs256: await refreshingIn('notes'),
    refreshRs256: await refreshingIn('calls'),
    refreshIdentity: refreshing(
      `${stack.urls.identity}/api/v1/auth/refresh`,
      await signInOnDevice(stack, new Visitor()),
    ),
  });
  return { api, payloadFor, all };
}

/** Runs each round again and again, side by side, until `stop`. */
export function keepBusy(rounds: Record<string, () => Promise<unknown>>) {
  const done = Object.fromEntries(Object.keys(rounds).map((name) => [name, 0]));
  const failures: string[] = [];
  let stopped = false;
  const loops = Object.entries(rounds).map(async ([name, round]) => {
    while (!stopped) {
      await round().catch((error) => failures.push(`${name}: ${error.stack} ${error.cause ?? ''}`));
      done[name]++;
      await sleep(PAUSE_MS);
    }
  });
  return {
    failures,
    /** Waits until each kind has run three whole rounds, all begun after this call. */
    async flowing() {
      const before = { ...done };
      await eventually(
        () => expect(Object.keys(done).filter((name) => done[name] < before[name] + 4)).toEqual([]),
        { timeoutMs: 90_000 },
      );
    },
    async stop() {
      stopped = true;
      await Promise.all(loops);
    },
  };
}
