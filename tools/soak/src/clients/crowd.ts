import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from '../random';
import type { Device } from './device';
import { Person, type Surroundings } from './person';
import { isSetback, patiently, untilAnswered } from './retry';
import { callApi, refresh, verify, visit } from './visit';

const RESIDENT_PAUSE_MS = 100;
const SETBACK_PAUSE_MS = 500;

/** Everyone who uses the services during a run. */
export class Crowd {
  private readonly people: Person[] = [];
  /** Those whose visit is over. */
  private readonly left: Device[] = [];
  private leaving = false;

  constructor(
    private readonly around: Surroundings,
    private readonly random: Random,
    private readonly size: number,
    private readonly signal: AbortSignal,
  ) {}

  /**
   * Residents stay signed in and do one thing each. So an outage that has every visitor waiting
   * still meets the requests that must go on working.
   */
  async residents(): Promise<(() => Promise<void>)[]> {
    const habits = [verify, callApi, refresh].map(async (habit) => {
      const device = await patiently(async () => {
        const person = this.newPerson();
        await person.signInByCode();
        return person.devices[0] as Device;
      });
      return () => habit(device);
    });
    return Promise.all(habits);
  }

  /** Settles after `leave`, when every visit has ended. */
  async run(residents: (() => Promise<void>)[]): Promise<void> {
    const choices = this.random.stream('old tokens');
    const oldTokens = (): Promise<void> => this.tryOldToken(choices);
    await Promise.all([
      ...[...residents, oldTokens].map((habit) => this.repeat(habit, RESIDENT_PAUSE_MS)),
      ...Array.from({ length: this.size }, () => this.repeat(() => this.nextVisit(), 0)),
    ]);
  }

  leave(): void {
    this.leaving = true;
  }

  /** Tries every device's last tokens. The checker knows which must work, and which must not. */
  async probe(): Promise<void> {
    const devices = this.people.flatMap((person) => person.devices).filter(({ tokens }) => tokens);
    const work = async (): Promise<void> => {
      for (let device = devices.pop(); device; device = devices.pop())
        await probe(device).catch(rethrowBugs);
    };
    await Promise.all(Array.from({ length: this.size }, work));
  }

  private async nextVisit(): Promise<void> {
    const person = this.newPerson();
    await visit(person);
    this.left.push(...person.devices);
  }

  /** Of someone who left lately, so that it meets replicas that have only just heard, or started. */
  private async tryOldToken(random: Random): Promise<void> {
    if (this.left.length === 0) return;
    const device = random.pick(this.left.slice(-100));
    await device.send('owner', device.bareVerify());
  }

  private async repeat(action: () => Promise<void>, pauseMs: number): Promise<void> {
    while (!this.leaving && !this.signal.aborted) {
      await action().catch((error: unknown) => {
        rethrowBugs(error);
        return sleep(SETBACK_PAUSE_MS);
      });
      await sleep(pauseMs);
    }
  }

  private newPerson(): Person {
    const number = this.people.length + 1;
    const person = new Person(number, this.random.stream(number), this.around);
    this.people.push(person);
    return person;
  }
}

function rethrowBugs(error: unknown): void {
  if (!isSetback(error)) throw error;
}

async function probe(device: Device): Promise<void> {
  if (await device.client.getSession()) await patiently(device.client.refreshSession);
  else await untilAnswered(() => device.send('replay', device.bareRefresh()));
  await untilAnswered(() => device.send('owner', device.bareVerify()));
}
