import { mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type Addresses,
  ensureSecrets,
  LOOPBACK,
  type Service,
  type ServiceAddress,
  serviceEnvironment,
  SERVICES,
  starterConfig,
} from '@postern/cli';
import { type ConfigFileInput, type Env, loadConfigFile } from '@postern/config';
import { freePort } from '@postern/local-postgres';
import { type Sandbox, startSandbox } from '@postern/sandbox';
import { stringify } from 'yaml';
import { startBalancer } from './balancer';
import { Mailbox } from './mailbox';
import { startPgBouncer } from './pgbouncer';
import { Replica } from './replica';

export interface StackOptions {
  /** Replaces, or changes, the three apps of `postern dev`. */
  config?: ConfigFileInput | ((starter: ConfigFileInput, addresses: Addresses) => ConfigFileInput);
  /** Added to every service's environment. */
  env?: Env;
  /** One of each by default. Several stand behind a balancer. */
  replicas?: number | Partial<Record<Service, number>>;
  /** The rest is on localhost, so 127.0.0.1 puts the identity service on another site. */
  identityHost?: 'localhost' | '127.0.0.1';
  databaseUrl: string;
  /** The path of PgBouncer, to put it before the database. POSTERN_TEST_PGBOUNCER does so for every stack. */
  pgbouncer?: string;
}

export interface Stack {
  /** Public origins, as a browser names them. */
  urls: Record<Service | 'sandbox', string>;
  addresses: Addresses;
  replicas: Record<Service, Replica[]>;
  sandbox: Sandbox;
  mailbox: Mailbox;
  secrets: Record<string, string>;
  stop(): Promise<void>;
}

/** For balanced replicas: longer than a probe's lag plus the 3 s for which services keep an idle connection. */
const SHUTDOWN_DELAY = '4';

type CleanUp = () => Promise<unknown>;

/** Runs the built services as processes on free loopback ports, with the sandbox as their world. */
export async function startStack(options: StackOptions): Promise<Stack> {
  const cleanUps: CleanUp[] = [];
  const stop = async (): Promise<void> => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  };
  try {
    return { ...(await assemble(options, cleanUps)), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function assemble(options: StackOptions, cleanUps: CleanUp[]): Promise<Omit<Stack, 'stop'>> {
  const folder = mkdtempSync(join(tmpdir(), 'postern-stack-'));
  cleanUps.push(() => rm(folder, { recursive: true, force: true }));
  const addresses = await freeAddresses(options.identityHost);
  const urls = {
    gateway: addresses.gateway.publicUrl,
    identity: addresses.identity.publicUrl,
    handoff: addresses.handoff.publicUrl,
    sandbox: addresses.sandbox.publicUrl,
  };

  const { config = starterConfig(addresses) } = options;
  const configPath = join(folder, 'postern.yaml');
  const file = typeof config === 'function' ? config(starterConfig(addresses), addresses) : config;
  writeFileSync(configPath, stringify(file));
  const { apps } = loadConfigFile(configPath, false);
  const secrets = ensureSecrets(folder, apps.all);

  const mailbox = new Mailbox();
  const sandbox = await startSandbox({
    port: addresses.sandbox.port,
    demo: { apps, gatewayUrl: urls.gateway, identityUrl: urls.identity },
    onMessage: (message) => {
      mailbox.receive(message);
    },
  });
  cleanUps.push(() => sandbox.close());

  const { databaseUrl, pgbouncer = process.env.POSTERN_TEST_PGBOUNCER } = options;
  const pooler = pgbouncer ? await startPgBouncer(pgbouncer, databaseUrl) : undefined;
  if (pooler) cleanUps.push(() => pooler.stop());
  const setup = {
    addresses,
    configPath,
    apps: apps.all,
    secrets,
    databaseUrl: pooler?.url ?? databaseUrl,
    sandboxEnv: sandbox.env,
  };
  const replicas: Stack['replicas'] = { gateway: [], identity: [], handoff: [] };
  for (const service of SERVICES) {
    const env = { ...serviceEnvironment(service, setup, {}), ...options.env };
    const count =
      typeof options.replicas === 'number' ? options.replicas : options.replicas?.[service];
    replicas[service] = await replicasOf(service, addresses[service], env, count ?? 1, cleanUps);
  }
  const all = Object.values(replicas).flat();
  cleanUps.push(() => Promise.all(all.map((replica) => replica.stop())));
  await Promise.all(all.map((replica) => replica.start()));
  return { urls, addresses, replicas, sandbox, mailbox, secrets };
}

/** A lone replica listens at the service's own address, with nothing in between. */
async function replicasOf(
  service: Service,
  front: ServiceAddress,
  env: Env,
  count: number,
  cleanUps: CleanUp[],
): Promise<Replica[]> {
  if (count === 1) return [new Replica(service, front, env)];
  const own = await Promise.all(Array.from({ length: count }, () => freeAddress()));
  const replicas = own.map((address) => new Replica(service, address, { SHUTDOWN_DELAY, ...env }));
  for (const kind of ['port', 'internalPort'] as const) {
    const ready = (): number[] =>
      replicas.filter((replica) => replica.ready).map(({ address }) => address[kind]);
    cleanUps.push(await startBalancer(front[kind], ready));
  }
  return replicas;
}

async function freeAddresses(identityHost?: string): Promise<Addresses> {
  const port = await freePort();
  return {
    gateway: await freeAddress(),
    identity: await freeAddress(identityHost),
    handoff: await freeAddress(),
    sandbox: { port, publicUrl: `http://localhost:${port}` },
  };
}

export async function freeAddress(host = 'localhost'): Promise<ServiceAddress> {
  const [port, internalPort] = [await freePort(), await freePort()];
  return {
    port,
    internalPort,
    publicUrl: `http://${host}:${port}`,
    directUrl: `http://${LOOPBACK}:${port}`,
    internalUrl: `http://${LOOPBACK}:${internalPort}`,
  };
}
