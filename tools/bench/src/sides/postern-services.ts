import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Addresses,
  BUILT_AS,
  ensureSecrets,
  type Service,
  serviceEnvironment,
  SERVICES,
  type ServiceAddress,
  LOOPBACK,
} from '@postern/cli';
import type { Env } from '@postern/config';
import { freePort } from '@postern/local-postgres';
import { stringify } from 'yaml';
import type { Rig } from '../rig/rig';
import type { Server } from '../rig/server';

export const APP = 'notes';
export const DEEP_LINK = 'notes://auth/callback';
export const ISSUER = 'https://identity.example.com';

/** Limits, lifetimes and everything else keep their defaults. */
const CONFIG = { apps: { [APP]: { methods: ['email', 'password'], deep_links: [DEEP_LINK] } } };

export interface PosternServices {
  addresses: Addresses;
  secrets: Record<string, string>;
  servers: Server[];
}

/** One process for each built service. Starting again on the same database keeps its secrets. */
export async function startServices(
  rig: Rig,
  database: string,
  profile = false,
): Promise<PosternServices> {
  const folder = join(rig.folder, database);
  const configPath = join(folder, 'postern.yaml');
  mkdirSync(folder, { recursive: true });
  writeFileSync(configPath, stringify(CONFIG));
  const apps = [{ key: APP }];
  const addresses = {
    gateway: await freeAddress('https://gateway.example.com'),
    identity: await freeAddress(ISSUER),
    handoff: await freeAddress('https://handoff.example.com'),
    sandbox: { port: 0, publicUrl: '' },
  };
  const stack = {
    addresses,
    configPath,
    apps,
    secrets: ensureSecrets(folder, apps),
    databaseUrl: rig.postgres.urlOf(database),
    sandboxEnv: { SMTP_URL: rig.smtpUrl, MAIL_FROM: 'sign-in@example.com' },
  };
  const image = imageSettings();
  const start = async (service: Service): Promise<Server> =>
    rig.start({
      name: service,
      args: [...image.flags, `dist/${BUILT_AS[service]}/main.js`],
      env: { ...image.env, ...serviceEnvironment(service, stack, {}) },
      readyUrl: `${addresses[service].internalUrl}/health/ready`,
      inspectorPort: profile ? await freePort() : undefined,
    });
  return { addresses, secrets: stack.secrets, servers: await Promise.all(SERVICES.map(start)) };
}

/** Node's flags and environment are read from the image, so that what is tuned is what ships. */
function imageSettings(): { flags: string[]; env: Env } {
  const stage =
    readFileSync('docker/Dockerfile', 'utf8')
      .split(/^FROM /m)
      .at(-1) ?? '';
  const lines = stage.replaceAll('\\\n', ' ').split('\n');
  const command = lines.find((line) => line.startsWith('CMD ['));
  if (!command) throw new Error('docker/Dockerfile has no CMD to start the services by.');
  const flags = (JSON.parse(command.slice(4)) as string[]).slice(1, -1);
  const variables = lines
    .filter((line) => line.startsWith('ENV '))
    .flatMap((line) => [...line.matchAll(/(\w+)=(?:"([^"]*)"|(\S+))/g)]);
  return {
    flags,
    env: Object.fromEntries(variables.map(([, name = '', quoted, bare]) => [name, quoted ?? bare])),
  };
}

/** Production insists on HTTPS names. Nothing calls them: all traffic goes to the ports. */
async function freeAddress(publicUrl: string): Promise<ServiceAddress> {
  const [port, internalPort] = [await freePort(), await freePort()];
  return {
    port,
    internalPort,
    publicUrl,
    directUrl: `http://${LOOPBACK}:${port}`,
    internalUrl: `http://${LOOPBACK}:${internalPort}`,
  };
}
