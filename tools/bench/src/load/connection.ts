import { connect, type Socket } from 'node:net';
import { LOOPBACK } from '@postern/cli';

export interface Reply {
  status: number;
  head: string;
  body: string;
}

// Reads are handled one at a time, so every connection can share it.
const READ_BUFFER = Buffer.alloc(65_536);

/** One kept-alive socket, one request at a time. A full HTTP client would cost more than the floor does. */
export class Connection {
  private readonly socket: Socket;
  private received = '';
  private waiting?: { resolve(reply: Reply): void; reject(error: Error): void };
  private failure?: Error;

  constructor(port: number) {
    const callback = (length: number): boolean => {
      this.received += READ_BUFFER.toString('latin1', 0, length);
      const reply = parseReply(this.received);
      if (reply) {
        this.received = '';
        this.waiting?.resolve(reply);
      }
      return true;
    };
    const fail = (error: Error): void => this.waiting?.reject((this.failure ??= error));
    const onread = { buffer: READ_BUFFER, callback };
    this.socket = connect({ port, host: LOOPBACK, noDelay: true, onread })
      .on('error', fail)
      .on('close', () => {
        fail(new Error(`The connection to port ${port} closed.`));
      });
  }

  send(request: string): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.waiting = { resolve, reject };
      this.socket.write(request, 'latin1');
    });
  }

  close(): void {
    this.socket.destroy();
  }
}

/** Nothing until the whole reply is there. In Latin-1, a character is a byte. */
export function parseReply(text: string): Reply | undefined {
  const start = text.indexOf('\r\n\r\n') + 4;
  if (start < 4) return undefined;
  const head = text.slice(0, start);
  const status = Number(head.slice(9, 12));
  const length = /\ncontent-length: *(\d+)/i.exec(head)?.[1];
  if (length === undefined && /\ntransfer-encoding: *chunked/i.test(head)) {
    const body = joinChunks(text, start);
    return body === undefined ? undefined : { status, head, body };
  }
  if (text.length < start + Number(length ?? 0)) return undefined;
  return { status, head, body: text.slice(start) };
}

function joinChunks(text: string, start: number): string | undefined {
  for (let body = '', at = start; ;) {
    const data = text.indexOf('\r\n', at) + 2;
    if (data < 2) return undefined;
    const size = parseInt(text.slice(at, data), 16);
    at = data + size + 2;
    if (text.length < at) return undefined;
    if (size === 0) return body;
    body += text.slice(data, data + size);
  }
}
