import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type DynamicModule, Module, type Provider, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import {
  type ConfigClass,
  type Env,
  loadConfig,
  RelyingServiceConfig,
  ServiceConfig,
} from '@postern/config';
import { Keyring } from '@postern/payload-crypto';
import type { FastifyInstance } from 'fastify';
import { Database } from '../database/database';
import { migrate, type Storage } from '../database/migrate';
import { Sweeper } from '../database/sweeper';
import { ProblemFilter } from '../errors/problem.filter';
import { HealthController } from '../health/health.controller';
import { admission, type DeclaredRoute, requireAccessRules } from '../http/admission';
import { FieldsPipe } from '../http/fields';
import { createHttpServer } from '../http/http-server';
import { openApiDocument } from '../http/openapi';
import { connectRedis, Counters, countersSweep } from '../rate-limits/counters';
import { RateLimits } from '../rate-limits/rate-limits';
import { Background } from './background';
import { Log } from './log';

export interface ServiceDefinition {
  name: string;
  config: ConfigClass<ServiceConfig>;
  storage: Storage;
  module: Type;
}

export interface RunningService {
  url: string;
  internalUrl: string;
  routes: DeclaredRoute[];
  get<Instance>(type: Type<Instance>): Instance;
  /** Finishes the requests and jobs under way, then lets go of everything. */
  stop(): Promise<void>;
}

const SWEEP_INTERVAL_MS = 60_000;

@Module({ controllers: [HealthController] })
class ServiceKitModule {}

export async function startService(
  definition: ServiceDefinition,
  env: Env,
): Promise<RunningService> {
  const { name, storage } = definition;
  const config = loadConfig(definition.config, env);
  const log = new Log(name, config.logLevel);
  const database = await openDatabase(config, storage, log);
  const background = new Background(log);
  const redis = config.redisUrl ? await connectRedis(config.redisUrl, log) : undefined;
  const limits = new RateLimits(config.limits, new Counters(database, storage.schema, redis));
  const sweeper = new Sweeper(database, [...storage.sweeps, countersSweep(storage.schema)]);

  const problems = new ProblemFilter(log);
  const fastify = await createHttpServer(config, log);
  // One router behind two listeners; `admission` keeps each route on its own port.
  const internal = createServer({ keepAliveTimeout: 72_000 }, (request, response) => {
    fastify.routing(request, response);
  });
  let internalPort = 0;
  fastify.addHook(
    'onRequest',
    admission(config, limits, ({ socket }) => socket.localPort === internalPort),
  );
  const routes = requireAccessRules(fastify);

  const shared = [
    config,
    log,
    database,
    background,
    limits,
    sweeper,
    new Keyring(config.encryptionKey),
  ];
  const root = rootModule(definition, [
    ...shared.map((instance) => ({ provide: instance.constructor, useValue: instance })),
    { provide: ServiceConfig, useValue: config },
    ...(config instanceof RelyingServiceConfig
      ? [{ provide: RelyingServiceConfig, useValue: config }]
      : []),
  ]);

  let app: NestFastifyApplication | undefined;
  const stop = async (): Promise<void> => {
    await Promise.all([close(fastify.server), close(internal)]);
    await background.stop();
    await app?.close();
    redis?.disconnect();
    await database.close();
  };

  try {
    app = await createApp(root, fastify, problems, name);
    // The internal port is bound first, so that no request is judged before it is known.
    internalPort = await listen(internal, config.host, config.internalPort);
    const port = await listen(fastify.server, config.host, config.port);
    background.every(SWEEP_INTERVAL_MS, 'Sweeping expired rows', () => sweeper.sweepOnce());
    log.info('listening', { port, internal_port: internalPort });
    const nest = app;
    const base = `http://${config.host.includes(':') ? `[${config.host}]` : config.host}`;
    return {
      url: `${base}:${port}`,
      internalUrl: `${base}:${internalPort}`,
      routes,
      get: (type) => nest.get(type),
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function openDatabase(config: ServiceConfig, storage: Storage, log: Log): Promise<Database> {
  try {
    for (const migration of await migrate(config.databaseUrl, storage))
      log.info('migrated', { migration });
    return await Database.connect(config.databaseUrl, config.databasePoolSize, storage, log);
  } catch (error) {
    throw new Error('The database at DATABASE_URL cannot be used', { cause: error });
  }
}

function rootModule({ module }: ServiceDefinition, providers: Provider[]): DynamicModule {
  return {
    module: ServiceKitModule,
    global: true,
    imports: [module],
    providers,
    exports: providers,
  };
}

async function createApp(
  root: DynamicModule,
  fastify: FastifyInstance,
  problems: ProblemFilter,
  name: string,
): Promise<NestFastifyApplication> {
  const app = await NestFactory.create<NestFastifyApplication>(root, new FastifyAdapter(fastify), {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });
  app.useGlobalFilters(problems).useGlobalPipes(new FieldsPipe());
  let document: object | undefined;
  fastify.get(
    '/openapi.json',
    { config: { endpoint: { summary: 'This description', access: 'public' } } },
    () => (document ??= openApiDocument(app, name)),
  );
  await app.init();
  await fastify.ready();
  return app;
}

async function listen(server: Server, host: string, port: number): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const busy = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw busy ? new Error(`Port ${port} is in use by another program`) : error;
  }
  return (server.address() as AddressInfo).port;
}

async function close(server: Server): Promise<void> {
  if (!server.listening) return;
  // `close` ends only the connections that are idle at that moment.
  const idle = setInterval(() => {
    server.closeIdleConnections();
  }, 50);
  await once(server.close(), 'close');
  clearInterval(idle);
}
