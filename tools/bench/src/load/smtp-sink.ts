import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { LOOPBACK } from '@postern/cli';

/** The least SMTP that a mailer accepts. It keeps nothing but the codes that users are waiting for. */
export class SmtpSink {
  private readonly waiting = new Map<string, (code: string) => void>();
  private readonly server = createServer({ noDelay: true }, (socket) => {
    this.serve(socket);
  });

  /** Returns its address. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, LOOPBACK), 'listening');
    return `smtp://${LOOPBACK}:${(this.server.address() as AddressInfo).port}`;
  }

  /** Ask before causing the mail. */
  codeFor(address: string): Promise<string> {
    return new Promise((resolve) => this.waiting.set(address, resolve));
  }

  close(): void {
    this.server.close();
  }

  private serve(socket: Socket): void {
    let [received, recipient, inMessage] = ['', '', false];
    const answer = (text: string): string => {
      if (inMessage) {
        inMessage = false;
        this.deliver(recipient, text);
      } else if (text.startsWith('RCPT')) {
        recipient = text.slice(text.indexOf('<') + 1, text.indexOf('>'));
      } else if (text.startsWith('DATA')) {
        inMessage = true;
        return '354 Go on\r\n';
      }
      return text.startsWith('QUIT') ? '221 Bye\r\n' : '250 OK\r\n';
    };
    socket.setEncoding('latin1').on('error', () => socket.destroy());
    socket.on('data', (data: string) => {
      received += data;
      // Pipelining is not offered, so a client sends nothing more until it is answered.
      if (!received.endsWith(inMessage ? '\r\n.\r\n' : '\r\n')) return;
      socket.write(answer(received));
      received = '';
    });
    socket.write('220 sink\r\n');
  }

  private deliver(recipient: string, message: string): void {
    const code = /\s(\d{6})[\s.]/.exec(message.slice(message.indexOf('\r\n\r\n')))?.[1];
    if (code === undefined) return;
    this.waiting.get(recipient)?.(code);
    this.waiting.delete(recipient);
  }
}
