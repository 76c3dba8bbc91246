import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ConfigFileInput } from '@postern/config';
import { Redis, type Stack, startStack } from '@postern/e2e';
import { freePort } from '@postern/local-postgres';
import { copyBundles, type Guard } from './bundles';
import { FaultProxy } from './fault-proxy';
import { Postgres } from './postgres';

/** All that a run starts, and can break. */
export interface World {
  stack: Stack;
  postgres: Postgres;
  redis: Redis;
  /** Between the clients and the balancers. */
  fronts: Record<'gateway' | 'identity', FaultProxy>;
}

/** Both apps in use get the guarded routes. Every limit and lifetime stays at its default. */
function config(starter: ConfigFileInput): ConfigFileInput {
  const { notes, calls = {} } = starter.apps;
  return { ...starter, apps: { notes: { ...notes, routes: calls.routes }, calls } };
}

/** Whatever happens to `work`, every process is stopped and every file removed. */
export async function inWorld<Result>(
  broken: Guard[],
  work: (world: World) => Promise<Result>,
): Promise<Result> {
  const home = process.cwd();
  const folder = mkdtempSync(join(tmpdir(), 'postern-soak-'));
  const cleanUps: (() => Promise<void>)[] = [() => rm(folder, { recursive: true, force: true })];
  const front = async (port: number): Promise<FaultProxy> => {
    const proxy = await FaultProxy.start(port);
    cleanUps.push(() => proxy.close());
    return proxy;
  };
  try {
    copyBundles(join(folder, 'workspace'), broken);
    const redis = new Redis(await freePort());
    cleanUps.push(() => redis.kill());
    await redis.start();
    const postgres = await Postgres.start(join(folder, 'postgres'));
    cleanUps.push(() => postgres.stop());

    // The stack runs the bundles under the working directory.
    process.chdir(join(folder, 'workspace'));
    const stack = await startStack({
      config,
      replicas: 2,
      databaseUrl: postgres.url,
      env: { REDIS_URL: redis.url },
    });
    const replicas = Object.values(stack.replicas).flat();
    cleanUps.push(async () => {
      await Promise.all(replicas.map((replica) => replica.kill()));
      await stack.stop();
    });
    const { gateway, identity } = stack.addresses;
    const fronts = { gateway: await front(gateway.port), identity: await front(identity.port) };
    return await work({ stack, postgres, redis, fronts });
  } finally {
    process.chdir(home);
    for (const cleanUp of cleanUps.reverse()) await cleanUp().catch(console.error);
  }
}
