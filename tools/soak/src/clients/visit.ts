import type { Device } from './device';
import type { Person } from './person';
import { GaveUp, patiently, untilAnswered } from './retry';

/** One person's whole time in the run: they sign in, use the app, and leave in one of three ways. */
export async function visit(person: Person): Promise<void> {
  const { random, devices } = person;
  await signIn(person);
  for (const device of devices) if (random.percent(30)) await replay(device);

  for (let steps = 20 + random.below(60); steps > 0; steps--) {
    const [device, choice] = [random.pick(devices), random.below(100)];
    if (choice < 45) await refresh(device, choice < 5);
    else if (choice < 48) await replay(device);
    else if (choice < 55) await patiently(device.client.getUser);
    else if (choice < 80) await verify(device);
    else await callApi(device, choice < 84);
  }

  const [device, ending] = [random.pick(devices), random.below(100)];
  if (ending < 50) await signOut(device);
  else if (ending < 60) await rob(device, ending < 55);
}

async function signIn(person: Person): Promise<void> {
  const way = person.random.below(100);
  if (way < 3) return person.signInByPassword();
  if (way < 35) return person.signInByHandoff();
  await person.signInByCode(way < 55 ? 2 : 1);
  if (way >= 85) await person.signInByHandoff();
}

export async function refresh(device: Device, doubleTap = false): Promise<void> {
  device.doubleTap = doubleTap;
  if (!(await patiently(device.client.refreshSession))) throw new GaveUp();
}

export const verify = (device: Device): Promise<void> => call(device, device.route('verify').href);

/** The limited route counts in Redis, or failing that in PostgreSQL. */
export const callApi = (device: Device, limited = false): Promise<void> =>
  limited ? call(device, '/v1/calls/join/soak', 'POST') : call(device, '/v1/calls');

async function call({ client }: Device, address: string, method = 'GET'): Promise<void> {
  if (!(await client.getSession())) throw new GaveUp();
  // A lost reply is in the history, and the person carries on.
  await client.fetch(address, { method }).catch(() => undefined);
}

/** A request that the network delivers again, late. */
async function replay(device: Device): Promise<void> {
  const [request] = device.spent;
  if (request) await device.send('replay', request);
}

async function signOut(device: Device): Promise<void> {
  await patiently(async () => {
    if (!(await device.signOut())) throw new GaveUp();
  });
}

/** A thief uses a copy of the refresh token: at the same moment as its owner, or afterwards. */
async function rob(device: Device, race: boolean): Promise<void> {
  const stolen = device.bareRefresh();
  if (!race) await refresh(device);
  await Promise.all([
    untilAnswered(() => device.send('thief', stolen)),
    race && patiently(device.client.refreshSession),
  ]);
}
