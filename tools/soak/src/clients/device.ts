import { createClient, type PosternClient } from '@postern/client';
import { type Call, now } from '../history';
import type { Network, Sender } from './network';
import { type Reply, type Request, sessionOf } from './wire';

export interface Owner extends Sender {
  app: string;
}

/** One installation of an app: the real client library, with a network that records. */
export class Device {
  readonly client: PosternClient;
  /** The next request that spends a token is sent twice at once. */
  doubleTap = false;
  /** The latest requests that bought tokens, oldest first, to be replayed or stolen. */
  readonly spent: Request[] = [];
  /** The latest tokens. They are kept after a sign-out, to be tried again. */
  tokens?: { access_token: string; refresh_token: string };
  private askedToSignOut = false;

  constructor(
    readonly owner: Owner,
    private readonly network: Network,
    private readonly url: string,
  ) {
    this.client = createClient({
      url,
      app: owner.app,
      fetch: (input, init) => this.fetch(input as string, init),
    });
    this.client.onAuthChange((event) => {
      if (event === 'signed_out' && !this.askedToSignOut)
        network.signOuts.push({
          session: sessionOf(this.tokens?.access_token ?? ''),
          at: now(),
        });
    });
  }

  /** Whether the gateway confirmed it. */
  async signOut(): Promise<boolean> {
    this.askedToSignOut = true;
    return (await this.client.signOut()).revoked;
  }

  /** Past the client library. */
  async send(by: Call['by'], request: Request): Promise<Reply | undefined> {
    await this.network.turn();
    return this.network.send(this.owner, by, request);
  }

  /** As someone would send it who has the latest refresh token, and not the library's key. */
  bareRefresh(): Request {
    const body = JSON.stringify({ refresh_token: this.tokens?.refresh_token });
    return {
      method: 'POST',
      url: this.route('refresh'),
      headers: { 'content-type': 'application/json' },
      body,
    };
  }

  bareVerify(): Request {
    const headers = { authorization: `Bearer ${this.tokens?.access_token ?? ''}` };
    return { method: 'GET', url: this.route('verify'), headers };
  }

  route(path: string): URL {
    return new URL(`${this.url}/v3/${this.owner.app}/${path}`);
  }

  /** Gives the better reply of a double tap. */
  async tap(request: Request, twice: boolean): Promise<Reply | undefined> {
    await this.network.turn();
    const taps = twice ? [request, request] : [request];
    const replies = await Promise.all(
      taps.map((each) => this.network.send(this.owner, 'owner', each)),
    );
    return replies.find((reply) => reply?.status === 200) ?? replies[0];
  }

  private async fetch(address: string, init: RequestInit = {}): Promise<Response> {
    const request = {
      method: init.method ?? 'GET',
      url: new URL(address),
      headers: Object.fromEntries(new Headers(init.headers)),
      body: init.body as string | undefined,
    };
    const spends = /\/(login\/otp|exchange|refresh)$/.test(address);
    const twice = spends && this.doubleTap;
    if (twice) this.doubleTap = false;
    const reply = await this.tap(request, twice);
    if (!reply) throw new TypeError('fetch failed');
    if (reply.text.startsWith('{"access_token"')) {
      this.tokens = JSON.parse(reply.text) as Device['tokens'];
      if (spends && this.spent.push(request) > 3) this.spent.shift();
    }
    return new Response(reply.text || null, reply);
  }
}
