import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GatewayConfig, HandoffConfig, IdentityConfig, loadConfig } from '@postern/config';
import { CONFIG_TEMPLATE } from './config-template';
import { initialise } from './initialise';

const SERVICES = ['api-gateway', 'identity-service', 'handoff-service'];
let folder: string;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'postern-init-'));
  initialise(folder);
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const pathOf = (service: string) => join(folder, `secrets/${service}.env`);
const textOf = (service: string) => fs.readFileSync(pathOf(service), 'utf8');
const envOf = (service: string) =>
  Object.fromEntries([...textOf(service).matchAll(/^(\w+)=(.*)$/gm)].map((line) => line.slice(1)));
const valuesOf = (name: string) => SERVICES.map((service) => envOf(service)[name]);
const writeConfig = (text: string) => fs.writeFileSync(join(folder, 'postern.yaml'), text);

function expectFitForProduction(more = {}) {
  const addresses = {
    POSTERN_CONFIG: join(folder, 'postern.yaml'),
    DATABASE_URL: 'postgres://postgres/postern',
    SMTP_URL: 'smtps://mail.example.com',
    MAIL_FROM: 'sign-in@example.com',
    GATEWAY_URL: 'https://api.example.com',
    IDP_ISSUER: 'https://id.example.com',
    IDP_INTERNAL_URL: 'http://identity:9090',
    GATEWAY_INTERNAL_URL: 'http://gateway:9090',
    HANDOFF_URL: 'http://handoff:8080',
    HANDOFF_INTERNAL_URL: 'http://handoff:9090',
  };
  for (const [at, Config] of [GatewayConfig, IdentityConfig, HandoffConfig].entries()) {
    const env = { ...envOf(SERVICES[at]), ...addresses, ...more };
    expect(loadConfig<object>(Config, env)).toMatchObject({ production: true });
  }
}

it('writes what production needs, but for the addresses', () => {
  expectFitForProduction();
});

it('has commented examples that work once they are uncommented', () => {
  writeConfig(CONFIG_TEMPLATE.replace(/^( *)# ( *[a-z_]+:( .*)?)$/gm, '$1$2'));
  expect(initialise(folder).join('\n')).toMatch(/fill in:[^]*GOOGLE_CLIENT_SECRET_NOTES/);
  expect(valuesOf('WEBHOOK_SECRET_CRM').map(Boolean)).toEqual([true, true, false]);
  expectFitForProduction({ GOOGLE_CLIENT_SECRET_NOTES: 'from-google' });
});

it('gives each service its own secrets, in private and out of git', () => {
  for (const name of ['INTERNAL_API_KEY', 'ADMIN_API_KEY', 'IDP_CLIENT_SECRET_NOTES'])
    expect([...new Set(valuesOf(name))]).toEqual([expect.stringMatching(/^.{43}$/)]);
  expect(new Set(valuesOf('ENCRYPTION_KEY')).size).toBe(3);
  expect(valuesOf('JWT_SECRET_NOTES').map(Boolean)).toEqual([true, false, false]);
  for (const service of SERVICES) expect(fs.statSync(pathOf(service)).mode & 0o777).toBe(0o600);
  expect(fs.readFileSync(join(folder, 'secrets/.gitignore'), 'utf8')).toBe('*\n');
});

it('adds only what a new app needs, after whatever was there', () => {
  fs.appendFileSync(pathOf('api-gateway'), 'JWT_SECRET_TEAM_CHAT_FILE=/run/jwt');
  const before = SERVICES.map(textOf);
  expect(initialise(folder)[0]).toBe('Nothing was added.');
  writeConfig('apps: { notes: {}, team-chat: {} }');
  initialise(folder);
  for (const [at, service] of SERVICES.entries()) {
    expect(textOf(service).startsWith(before[at])).toBe(true);
    expect(textOf(service).slice(before[at].length).match(/^\w+/gm)).toEqual([
      'IDP_CLIENT_SECRET_TEAM_CHAT',
    ]);
  }
  expect(new Set(valuesOf('IDP_CLIENT_SECRET_TEAM_CHAT')).size).toBe(1);
  expect(envOf('api-gateway').JWT_SECRET_TEAM_CHAT_FILE).toBe('/run/jwt');
});

it('copies a shared secret into a file that lacks it, unless the others disagree', () => {
  fs.rmSync(pathOf('handoff-service'));
  fs.appendFileSync(pathOf('api-gateway'), 'ADMIN_API_KEY=another\r\n');
  expect(initialise(folder)).toContain(`  ADMIN_API_KEY in ${pathOf('handoff-service')}`);
  expect(new Set(valuesOf('INTERNAL_API_KEY')).size).toBe(1);
});

it('changes nothing when a file cannot be understood', () => {
  const before = textOf('api-gateway');
  writeConfig('apps: { chat: { methods: email } }');
  expect(() => initialise(folder)).toThrow('apps.chat.methods');
  writeConfig('apps: { chat: {} }');
  fs.writeFileSync(pathOf('handoff-service'), 'A=b', 'utf16le');
  expect(() => initialise(folder)).toThrow('UTF-8');
  expect(textOf('api-gateway')).toBe(before);
});
