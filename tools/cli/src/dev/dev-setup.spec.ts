import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  GatewayConfig,
  HandoffConfig,
  IdentityConfig,
  loadConfig,
  loadConfigFile,
} from '@postern/config';
import { startSandbox } from '@postern/sandbox';
import { addressesFrom } from './addresses';
import { formatLogLine } from './log-lines';
import { ensureSecrets } from './secrets';
import { serviceEnvironment } from './service-environment';
import { writeStarterConfig } from './starter-config';

const addresses = addressesFrom(5000, '127.0.0.1');
let dataDir, said;
const writeConfig = (at = addresses) => writeStarterConfig(dataDir, at, (line) => said.push(line));

beforeEach(() => {
  dataDir = fs.mkdtempSync(join(tmpdir(), 'postern-cli-'));
  said = [];
});
afterEach(() => fs.rmSync(dataDir, { recursive: true }));

describe('secrets', () => {
  it('are made once, kept private, and added for a new app', () => {
    const first = ensureSecrets(dataDir, [{ key: 'notes' }]);
    const second = ensureSecrets(dataDir, [{ key: 'team-chat' }]);
    const added = {
      IDP_CLIENT_SECRET_TEAM_CHAT: expect.any(String),
      JWT_SECRET_TEAM_CHAT: expect.any(String),
    };
    expect(second).toEqual({ ...first, ...added });
    expect(new Set(Object.values(second)).size).toBe(9);
    expect(fs.statSync(join(dataDir, 'secrets.json')).mode & 0o777).toBe(0o600);
  });

  it('are never written over when their file is damaged', () => {
    fs.writeFileSync(join(dataDir, 'secrets.json'), '{"half');
    expect(() => ensureSecrets(dataDir, [])).toThrow('secrets.json is damaged');
    expect(fs.readFileSync(join(dataDir, 'secrets.json'), 'utf8')).toBe('{"half');
  });
});

describe('the starter config', () => {
  it('follows the ports', () => {
    writeConfig();
    const { apps } = loadConfigFile(writeConfig(addressesFrom(7000)), false);
    expect(apps.all.map((app) => app.client_id)).toEqual(['notes', 'classic', 'calls']);
    expect(apps.default.deep_links).toEqual([
      'notes://auth/callback',
      'http://localhost:7003/phone/callback',
    ]);
    expect(apps.byKey('classic').callbacks).toEqual([
      'http://localhost:7002/idp/callback?app=classic',
    ]);
    expect(said).toEqual([]);
  });

  it('sets an edited file aside', () => {
    fs.appendFileSync(writeConfig(), '# mine\n');
    writeConfig();
    const kept = join(
      dataDir,
      fs.readdirSync(dataDir).find((name) => name.includes('edited')),
    );
    expect(fs.readFileSync(kept, 'utf8')).toContain('# mine');
    expect(said).toEqual([expect.stringContaining(kept)]);
  });
});

describe('the services’ environments', () => {
  let stack;
  const envOf = (service, userEnv = {}) => serviceEnvironment(service, stack, userEnv);
  const holders = (name, userEnv) =>
    ['gateway', 'identity', 'handoff'].filter((service) => name in envOf(service, userEnv));

  beforeEach(async () => {
    const configPath = writeConfig();
    const { apps } = loadConfigFile(configPath, false);
    const identityUrl = addresses.identity.publicUrl;
    const sandbox = await startSandbox({ providers: { apps, identityUrl } });
    await sandbox.close();
    const secrets = ensureSecrets(dataDir, apps.all);
    stack = {
      addresses,
      configPath,
      apps: apps.all,
      secrets,
      databaseUrl: 'postgres://embedded',
      sandboxEnv: sandbox.env,
    };
  });

  it.each([
    ['gateway', GatewayConfig, 5000],
    ['identity', IdentityConfig, 5001],
    ['handoff', HandoffConfig, 5002],
  ])('are complete for the %s service', (service, Config, port) => {
    expect(loadConfig(Config, envOf(service))).toMatchObject({
      host: '127.0.0.1',
      port,
      internalPort: port + 100,
      gatewayUrl: 'http://localhost:5000',
      issuer: 'http://127.0.0.1:5001',
    });
  });

  it('hold only each service’s own secrets', () => {
    expect(holders('JWT_SECRET_NOTES')).toEqual(['gateway']);
    expect(holders('TWILIO_AUTH_TOKEN')).toEqual(['identity']);
    expect(holders('APPLE_PRIVATE_KEY_CALLS')).toEqual(['identity']);
    const keys = holders('ENCRYPTION_KEY').map((service) => envOf(service).ENCRYPTION_KEY);
    expect(new Set(keys).size).toBe(3);
  });

  it('sign a webhook with a generated secret, or with the user’s', () => {
    fs.appendFileSync(
      stack.configPath,
      'webhooks: { crm: { url: "http://localhost:9", events: [user.created] } }\n',
    );
    const { apps, webhooks } = loadConfigFile(stack.configPath, false);
    stack.secrets = ensureSecrets(dataDir, apps.all, webhooks);
    expect(holders('WEBHOOK_SECRET_CRM')).toEqual(['gateway', 'identity']);
    const own = `whsec_${'A'.repeat(32)}`;
    for (const [service, Config] of [
      ['gateway', GatewayConfig],
      ['identity', IdentityConfig],
    ]) {
      const secretWith = (userEnv) =>
        loadConfig(Config, envOf(service, userEnv)).webhooks[0].secrets[0];
      expect([secretWith(), secretWith({ WEBHOOK_SECRET_CRM: own })]).toEqual([
        stack.secrets.WEBHOOK_SECRET_CRM,
        own,
      ]);
    }
  });

  it('take the user’s overrides and nothing else of theirs', () => {
    const passed = {
      CORS_ALLOWED_ORIGINS: 'http://localhost:*',
      IDP_AUDIENCE_NOTES: 'other',
      DATABASE_URL: 'postgres://own',
    };
    const user = {
      ...passed,
      NODE_ENV: 'production',
      PORT: '1',
      SMTP_URL: 'smtp://real',
      KEY: 'x',
    };
    expect(envOf('gateway', user)).toEqual({ ...envOf('gateway'), ...passed });
    expect(holders('IDP_AUDIENCE_NOTES', user)).toEqual(['gateway']);
    expect(envOf('identity', user).SMTP_URL).toBe(stack.sandboxEnv.SMTP_URL);
  });

  it('drop a generated value for one that the user gives in a file', () => {
    const user = { IDP_CLIENT_SECRET_NOTES_FILE: '/run/secret' };
    expect(holders('IDP_CLIENT_SECRET_NOTES', user)).toEqual([]);
    expect(holders('IDP_CLIENT_SECRET_NOTES_FILE', user)).toHaveLength(3);
  });
});

it.each([
  ['{"level":"info","msg":"request"}', false, undefined],
  [
    '{"level":"info","time":"t","msg":"request","status":200}',
    true,
    'gateway  info  request status=200',
  ],
  [
    '{"level":"error","msg":"failed","stack":"Error\\nat x"}',
    false,
    'gateway  error failed\n    Error\n    at x',
  ],
  ['did not \u001b[2Jstart', false, 'gateway  did not [2Jstart'],
  ['null', false, 'gateway  null'],
])('formats a log line (case %#)', (line, verbose, expected) => {
  expect(formatLogLine('gateway', line, verbose)).toBe(expected);
});
