import { LOOPBACK } from '@postern/cli';
import { Connection, type Reply } from './connection';

export interface Call {
  port: number;
  path: string;
  /** Whole lines, each ending in CRLF. */
  headers?: string;
  /** Either of these makes it a POST. */
  json?: object;
  form?: string;
  /** The only status that does not fail the run: 200 by default. */
  status?: number;
}

// The tightest default limit, 30 codes for each address, then allows some 120,000 sign-ins.
const ADDRESSES = Array.from({ length: 4096 }, (_, n) => `198.18.${n >> 8}.${n & 255}`);
let turn = 0;

/** A client of any side. Each request claims the next of many addresses, as if through a proxy. */
export class User {
  private readonly connections = new Map<number, Connection>();

  async call({ port, path, headers = '', json, form, status = 200 }: Call): Promise<Reply> {
    const body = json ? JSON.stringify(json) : form;
    const method = body === undefined ? 'GET' : 'POST';
    const type = json ? 'json' : 'x-www-form-urlencoded';
    const address = ADDRESSES[turn++ % ADDRESSES.length] ?? '';
    const content =
      body === undefined
        ? '\r\n'
        : `content-type: application/${type}\r\ncontent-length: ${body.length}\r\n\r\n${body}`;
    const reply = await this.connectionTo(port).send(
      `${method} ${path} HTTP/1.1\r\nhost: ${LOOPBACK}:${port}\r\nx-forwarded-for: ${address}\r\n${headers}${content}`,
    );
    if (reply.status === status) return reply;
    throw new Error(
      `${method} ${path.slice(0, 80)} gave ${reply.status}, not ${status}: ${reply.body.slice(0, 500)}`,
    );
  }

  leave(): void {
    for (const connection of this.connections.values()) connection.close();
  }

  private connectionTo(port: number): Connection {
    let connection = this.connections.get(port);
    if (!connection) this.connections.set(port, (connection = new Connection(port)));
    return connection;
  }
}

/** The pattern's first group. A reply without it fails the run, whatever its status was. */
export function find(pattern: RegExp, text: string): string {
  const found = pattern.exec(text)?.[1];
  if (found === undefined) throw new Error(`No ${pattern.source} in: ${text.slice(0, 500)}`);
  return found;
}

export function cookieHeaderFrom({ head }: Reply): string {
  const cookies = Array.from(head.matchAll(/\nset-cookie: *([^;\r]+)/gi), ([, pair]) => pair);
  return `cookie: ${cookies.join('; ')}\r\n`;
}
