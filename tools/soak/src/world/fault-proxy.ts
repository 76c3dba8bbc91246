import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { LOOPBACK } from '@postern/cli';

type Direction = 'requests' | 'replies';

/** A TCP proxy to a loopback port, which can hold traffic back or lose replies. */
export class FaultProxy {
  /** Asked as each reply arrives, so after the work is done. True cuts the connection. */
  dropsReply?: () => boolean;
  private held: Direction[] = [];
  private readonly sources = new Map<Socket, Direction>();
  private readonly server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: this.target, host: LOOPBACK, noDelay: true });
    this.relay(client, upstream, 'requests');
    this.relay(upstream, client, 'replies');
  });

  private constructor(public target: number) {}

  static async start(target: number): Promise<FaultProxy> {
    const proxy = new FaultProxy(target);
    await once(proxy.server.listen(0, LOOPBACK), 'listening');
    return proxy;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  /** Connections are still accepted. What was held arrives late, even if its sender has given up. */
  hold(...directions: Direction[]): void {
    this.held = directions;
    for (const [socket, direction] of this.sources) {
      if (directions.includes(direction)) socket.pause();
      else socket.resume();
    }
  }

  release(): void {
    this.hold();
  }

  async close(): Promise<void> {
    for (const socket of this.sources.keys()) socket.destroy();
    await once(this.server.close(), 'close');
  }

  private relay(from: Socket, to: Socket, direction: Direction): void {
    this.sources.set(from, direction);
    from.on('data', (chunk) => {
      if (direction === 'replies' && this.dropsReply?.()) from.destroy();
      else to.write(chunk);
    });
    from.on('error', () => to.destroy());
    from.on('close', () => {
      this.sources.delete(from);
      to.end();
    });
    if (this.held.includes(direction)) from.pause();
  }
}
