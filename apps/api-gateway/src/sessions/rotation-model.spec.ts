import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { newPerson, outcome, sessionId, useGateway } from '../gateway.fixture';
import type { Session } from './sessions.dto';

const gateway = useGateway({
  apps: { strict: {}, single: { tokens: { on_reuse: 'end_session', reuse_grace: 60 } } },
  limits: {
    sign_ins_per_ip: { max: 5000, window: 60 },
    requests_per_ip: { max: 50_000, window: 60 },
  },
});

interface Rotation {
  token: string;
  key: string;
  successor: string;
}

/** What the service should know of one session. Its client is honest, and always sends a key. */
interface Device {
  owner: number;
  session: Session;
  state: 'live' | 'ended' | 'expired';
  /** The token that the client holds. */
  token: string;
  /** Set while the client has not seen the reply to its latest refresh. */
  lost?: Rotation;
  rotations: Rotation[];
}

const REFUSED = '401 invalid_token';

class Model {
  readonly devices: Device[] = [];
  private readonly people = [newPerson(), newPerson()];

  constructor(
    private readonly app: string,
    private readonly seen: Set<string>,
  ) {}

  async signIn(owner: number) {
    const session = await gateway.signIn(this.app, this.people[owner]);
    this.devices.push({
      owner,
      session,
      state: 'live',
      token: session.refresh_token,
      rotations: [],
    });
  }

  /** A client that lost a reply sends the same request again. */
  async refresh(device: Device, arrives = true) {
    const { token, lost } = device;
    const key = lost?.key ?? randomUUID();
    const reply = await this.send(lost ? 'retry' : 'refresh', device, token, key, '200');
    if (device.state !== 'live') return;
    const rotation = { token, key, successor: reply.body.refresh_token };
    if (lost) expect(rotation).toEqual(lost);
    else device.rotations.push(rotation);
    expect(device.rotations.map((earlier) => earlier.token)).not.toContain(rotation.successor);
    device.lost = arrives ? undefined : rotation;
    if (arrives) device.token = rotation.successor;
  }

  /** A copy of an earlier request, with its key, held up in the network. */
  async straggle(device: Device, pick: number) {
    const rotation = device.rotations[pick % device.rotations.length];
    if (!rotation) return;
    const expected = rotation === device.rotations.at(-1) ? '200' : '409 refresh_superseded';
    const reply = await this.send('straggler', device, rotation.token, rotation.key, expected);
    if (reply.ok) expect(reply.body.refresh_token).toBe(rotation.successor);
  }

  async replay(device: Device, pick: number, key?: string) {
    const rotation = device.rotations[pick % device.rotations.length];
    if (!rotation) return;
    await this.send('replay', device, rotation.token, key, '401 refresh_reused');
    if (device.state !== 'live') return;
    const owned = this.devices.filter(({ owner }) => owner === device.owner);
    for (const ended of this.app === 'single' ? [device] : owned) ended.state = 'ended';
  }

  async logOut(device: Device) {
    await gateway.post(`/v3/${this.app}/logout`, { refresh_token: device.token }).expect(204);
    device.state = 'ended';
  }

  async expire(device: Device) {
    await gateway.age(sessionId(device.session), 43_201);
    if (device.state === 'live') device.state = 'expired';
  }

  /** Ageing the rows cannot age an access token, so an expired session's is left out. */
  async checkAccess() {
    const known = this.devices.filter(({ state }) => state !== 'expired');
    expect(await gateway.standing(...known.map(({ session }) => session))).toEqual(
      known.map(({ state }) => (state === 'live' ? '200' : '401 session_ended')),
    );
  }

  private async send(
    name: string,
    device: Device,
    token: string,
    key: string | undefined,
    ifLive: string,
  ) {
    const reply = await gateway.refresh(token, key);
    expect(outcome(reply)).toBe(device.state === 'live' ? ifLive : REFUSED);
    this.seen.add(`${name} ${device.state} ${reply.status}`);
    return reply;
  }
}

type Move = (model: Model, device: Device, pick: number) => Promise<void>;
const MOVES: Record<string, [weight: number, move: Move]> = {
  refresh: [6, (model, device) => model.refresh(device)],
  loseReply: [4, (model, device) => model.refresh(device, false)],
  straggle: [4, (model, device, pick) => model.straggle(device, pick)],
  replay: [2, (model, device, pick) => model.replay(device, pick)],
  replayWithOwnKey: [1, (model, device, pick) => model.replay(device, pick, randomUUID())],
  wait: [1, (_, device) => gateway.age(sessionId(device.session), 600)],
  signIn: [1, (model, device) => model.signIn(device.owner)],
  logOut: [1, (model, device) => model.logOut(device)],
  expire: [1, (model, device) => model.expire(device)],
};
const moveName = fc.oneof(
  ...Object.entries(MOVES).map(([name, [weight]]) => ({ weight, arbitrary: fc.constant(name) })),
);
const steps = fc.array(fc.tuple(moveName, fc.nat(11), fc.nat(11)), { maxLength: 40, size: 'max' });

it.each(['strict', 'single'])(
  'agrees with the model in the app %s',
  async (app) => {
    const seen = new Set<string>();
    const property = fc.asyncProperty(steps, async (sequence) => {
      const model = new Model(app, seen);
      for (const owner of [0, 0, 1]) await model.signIn(owner);
      for (const [name, at, pick] of sequence) {
        await MOVES[name][1](model, model.devices[at % model.devices.length], pick);
      }
      await model.checkAccess();
      for (const device of model.devices) await model.refresh(device);
    });
    await fc.assert(property, { seed: 20_261_220, numRuns: 30, endOnFailure: true });

    // The sequences reach the cases that matter.
    expect([...seen]).toEqual(
      expect.arrayContaining([
        'retry live 200',
        'straggler live 200',
        'straggler live 409',
        'replay live 401',
        'replay ended 401',
        'replay expired 401',
        'refresh expired 401',
      ]),
    );
  },
  120_000,
);
