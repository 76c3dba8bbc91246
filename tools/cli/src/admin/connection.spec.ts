import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureSecrets } from '../dev/secrets';
import { findConnection } from './connection';

const dataDir = mkdtempSync(join(tmpdir(), 'postern-connection-'));
afterAll(() => rmSync(dataDir, { recursive: true }));
const deployment = { ADMIN_API_KEY: 'key', GATEWAY_INTERNAL_URL: 'http://gateway:9090/' };

it('takes flags over variables, and values from files', () => {
  const file = join(dataDir, 'key');
  writeFileSync(file, '\uFEFFfrom-file\r\n');
  const env = { ...deployment, ADMIN_API_KEY: '', ADMIN_API_KEY_FILE: file, IDP_INTERNAL_URL: 'x' };
  expect(findConnection({ identity: 'http://flag:1' }, env)).toEqual({
    urls: { gateway: 'http://gateway:9090', identity: 'http://flag:1' },
    key: 'from-file',
  });
});

it('never mixes a deployment with `postern dev`', () => {
  const { ADMIN_API_KEY } = ensureSecrets(dataDir, []);
  expect(findConnection({ dataDir, port: 5000 }, deployment)).toMatchObject({
    urls: { gateway: 'http://127.0.0.1:5100', handoff: 'http://127.0.0.1:5102' },
    key: ADMIN_API_KEY,
  });
  expect(findConnection({}, { ADMIN_API_KEY: 'key' }).urls).toEqual({});
});

it.each([
  [{ gateway: 'http://gateway:9090' }, {}, 'Set ADMIN_API_KEY'],
  [{ gateway: 'gateway:9090' }, deployment, '--gateway must be an address'],
  [{ gateway: 'http://gateway:9090', dataDir }, {}, 'are for `postern dev`'],
  [{ dataDir: join(dataDir, 'none') }, {}, 'no Postern to talk to'],
  [{ adminKeyFile: join(dataDir, 'none') }, deployment, '--admin-key-file cannot be read'],
  [{}, { ...deployment, ADMIN_API_KEY_FILE: 'key' }, 'keep one'],
  [{}, { ...deployment, ADMIN_API_KEY: 'two\nlines' }, 'one line'],
])('names the cause (case %#)', (options, env, message) => {
  expect(() => findConnection(options, env)).toThrow(message);
});
