import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GatewayConfig, HandoffConfig, IdentityConfig, loadConfig } from '@postern/config';
import { parse } from 'yaml';
import {
  configure,
  GATEWAY,
  HANDOFF,
  IDENTITY,
  readEnvFile,
  remove,
  scratchFolder,
} from '../operator.fixture';

const DOT_ENV = {
  GATEWAY_URL: 'https://api.example.com',
  IDP_ISSUER: 'https://id.example.com',
  POSTGRES_PASSWORD: 'from-dot-env',
};
const compose = parse(
  readFileSync('docker/compose.yaml', 'utf8').replace(
    /\$\{(\w+):\?.*?\}/g,
    (_, name) => DOT_ENV[name],
  ),
  { merge: true },
);
const folder = scratchFolder();

beforeAll(() => configure(folder));
afterAll(() => remove(folder));

it.each([
  [
    GATEWAY,
    GatewayConfig,
    {
      identityInternalUrl: `http://${IDENTITY}:9090`,
      handoffUrl: `http://${HANDOFF}:8080`,
      handoffInternalUrl: `http://${HANDOFF}:9090`,
    },
  ],
  [HANDOFF, HandoffConfig, { jwksUrl: `http://${IDENTITY}:8080/.well-known/jwks.json` }],
  [IDENTITY, IdentityConfig, { gatewayInternalUrl: `http://${GATEWAY}:9090` }],
])('Compose gives %s a complete production config', (service, Config, peers) => {
  const { build, env_file, environment, configs } = compose.services[service];
  const config = loadConfig(Config, {
    ...readEnvFile(join(folder, env_file)),
    ...environment,
    POSTERN_CONFIG: join(folder, compose.configs[configs[0].source].file),
  });
  expect(config).toMatchObject({
    ...peers,
    production: true,
    port: 8080,
    internalPort: 9090,
    databaseUrl: 'postgres://postern:from-dot-env@postgres:5432/postern',
    redisUrl: 'redis://redis:6379',
    trustedProxies: [compose.networks.default.ipam.config[0].subnet],
  });
  expect([build.args.SERVICE, env_file]).toEqual([service, `secrets/${service}.env`]);
  expect(readFileSync('docker/Dockerfile', 'utf8')).toContain(
    `POSTERN_CONFIG=${configs[0].target}`,
  );
});

it('Compose publishes ports on loopback only', () => {
  const ports = Object.values(compose.services).flatMap((service) => service.ports ?? []);
  expect(new Set(ports.map((port) => port.split(':')[0]))).toEqual(new Set(['127.0.0.1']));
});
