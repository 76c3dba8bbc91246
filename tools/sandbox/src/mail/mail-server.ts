import { once } from 'node:events';
import type { AddressInfo, Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer, type SMTPServerDataStream, type SMTPServerSession } from 'smtp-server';
import type { Inbox } from '../inbox/inbox';

/** An SMTP server on loopback that delivers everything to the inbox and relays nothing. */
export class MailServer {
  private server?: SMTPServer;
  private readonly sockets = new Set<Socket>();
  private port = 0;

  constructor(private readonly inbox: Inbox) {}

  get url(): string {
    return `smtp://127.0.0.1:${this.port}`;
  }

  /** After a stop it comes back on the same port. */
  async start(): Promise<void> {
    if (this.server) return;
    const server = new SMTPServer({
      disabledCommands: ['STARTTLS', 'AUTH'],
      disableReverseLookup: true,
      onData: (stream, session, done) => {
        this.receive(stream, session).then(() => {
          done();
        }, done);
      },
    });
    // A client that hangs up is reported here, and is no fault of the server.
    server.on('error', () => undefined);
    server.server.on('connection', (socket: Socket) => {
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    });
    await once(server.listen(this.port, '127.0.0.1'), 'listening');
    this.port = (server.server.address() as AddressInfo).port;
    this.server = server;
  }

  /** Drops open connections too, as an outage would. */
  async stop(): Promise<void> {
    const listener = this.server?.server;
    if (!listener) return;
    this.server = undefined;
    const closed = once(listener.close(), 'close');
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }

  private async receive(stream: SMTPServerDataStream, session: SMTPServerSession): Promise<void> {
    const { from, subject = '', text = '', html } = await PostalMime.parse(await buffer(stream));
    const sender = from?.name ? `${from.name} <${from.address ?? ''}>` : (from?.address ?? '');
    // The envelope decides who gets a message, whatever its To header says.
    for (const { address } of session.envelope.rcptTo) {
      this.inbox.add({ channel: 'email', to: address, from: sender, subject, text, html });
    }
  }
}
