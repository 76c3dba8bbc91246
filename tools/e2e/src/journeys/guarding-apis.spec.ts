import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describeWithProgram, eventually, freePort } from '@postern/testing';
import { Person } from '../index';
import { sessionCookie } from './picker.fixture';
import { ok, signIn, useStack } from './stack.fixture';

const stack = useStack();
const snippet = (language: string) =>
  readFileSync('docs/guarding-apis.md', 'utf8').split(`\`\`\`${language}\n`)[1].split('```')[0];

describeWithProgram('nginx', "nginx with the manual's snippet", (program) => {
  let [folder, url] = ['', ''];
  let nginx: ChildProcess;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'postern-nginx-'));
    const host = `127.0.0.1:${await freePort()}`;
    url = `http://${host}/api/7`;
    const locations = snippet('nginx')
      .replace('http://gateway:4000', stack.addresses.gateway.directUrl)
      .replace(
        'http://calls:8080/api/',
        `http://127.0.0.1:${stack.addresses.sandbox.port}/v1/calls/`,
      );
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (use) => `${use}_temp_path ${use};`,
    );
    // One process that writes only to its own folder, so it runs the same as root and not.
    writeFileSync(
      join(folder, 'nginx.conf'),
      `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
       http { access_log off; ${temporary.join(' ')} server { listen ${host}; ${locations} } }`,
    );
    nginx = spawn(program, ['-p', folder, '-c', 'nginx.conf'], {
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    await eventually(() => new Person().get(url));
  });
  afterAll(async () => {
    if (nginx?.kill()) await once(nginx, 'exit');
    rmSync(folder, { recursive: true, force: true });
  });

  it("refuses strangers, guests and another app's users", async () => {
    const person = new Person();
    const guest = ok(await person.post(`${stack.urls.gateway}/v3/calls/login/guest`, {}));
    const replies = [
      await person.get(url, { headers: { 'x-user-role': 'admin' } }),
      await person.send('OPTIONS', url, {
        headers: { origin: stack.urls.sandbox, 'access-control-request-method': 'GET' },
      }),
      await person.get(url, { bearer: (await signIn(stack, person, 'notes')).access_token }),
      await person.get(`${url}?role=guest`, { bearer: guest.access_token }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([401, 401, 401, 403]);
  });

  it('tells the API who is calling, until they log out', async () => {
    const person = new Person();
    const { access_token: bearer, user } = await signIn(stack, person, 'calls');
    const headers = { 'x-user-id': 'other', 'x-user-role': 'admin', x_user_role: 'admin' };
    expect(ok(await person.post(url, { some: 'body' }, { bearer, headers })).headers).toEqual({
      'x-user-id': user.id,
      'x-user-ulk': user.ulk,
      'x-user-role': 'verified_user',
    });
    await person.post(`${stack.urls.gateway}/v3/calls/logout`, {}, { bearer });
    expect((await person.get(url, { bearer })).status).toBe(401);
  });

  it("takes a cookie for a write only from the app's origin", async () => {
    const person = new Person();
    const cookie = await sessionCookie(stack, person);
    const write = async (headers: object) =>
      (await person.post(url, {}, { headers: { cookie, ...headers } })).status;

    ok(await person.get(url, { headers: { cookie } }));
    expect(await write({ origin: stack.urls.sandbox })).toBe(200);
    expect(await write({ origin: 'https://other.test' })).toBe(403);
    expect(await write({ 'x-original-method': 'GET', 'x-forwarded-method': 'GET' })).toBe(403);
  });
});

it("lets another process verify a token from the JWKS alone, with the manual's code", async () => {
  const code = `${snippet('js')}\nconsole.log(JSON.stringify(await userOf(process.argv[1])));`;
  const verify = (token: string) =>
    promisify(execFile)(process.execPath, ['--input-type=module', '-e', code, token], {
      env: { GATEWAY_URL: stack.urls.gateway },
    });
  const { access_token: token, user } = await signIn(stack, new Person(), 'calls');
  expect(JSON.parse((await verify(token)).stdout)).toEqual({ id: user.id, role: 'verified_user' });

  const [header, claims, signature] = token.split('.');
  const raised = Buffer.from(claims, 'base64url').toString().replace('verified_user', 'admin');
  await expect(
    verify([header, Buffer.from(raised).toString('base64url'), signature].join('.')),
  ).rejects.toThrow('signature verification failed');
});
