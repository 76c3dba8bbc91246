import { jest } from '@jest/globals';
import { PROVIDERS } from '@postern/config';
import { Person } from '../index';
import { passwordsOn, queuesDrained } from '../journeys/passwords.fixture';
import { askForCode, formPostIn, ok, useStack } from '../journeys/stack.fixture';
import { dumpDatabase } from '../upgrades/dump.fixture';
import { useEventTap } from './event-tap.fixture';
import { Holder, WIDE_LIMITS } from './holder.fixture';
import { tokenKinds } from './token-kinds.fixture';

const tap = useEventTap(() => stack);
const stack = useStack({
  env: Object.assign(tap.env, { LOG_LEVEL: 'debug' }),
  config: (starter) => ({ ...starter, limits: WIDE_LIMITS }),
});

const SECRET_FIELD = /token$|password$|^(ott|payload|code|code_verifier|client_secret)$/;
const secrets = new Set<string>();
const dumps: string[] = [];

/** Notes every credential that goes to a service or comes from one. */
function watchTraffic() {
  const send = Person.prototype.send;
  jest.spyOn(Person.prototype, 'send').mockImplementation(async function (method, url, options) {
    const reply = await send.call(this, method, url, options);
    const fields = [
      ...[url, reply.location].flatMap((at) => [...new URLSearchParams(at.replace(/^.*[?#]/, ''))]),
      ...Object.entries({ ...options?.json, ...options?.form }),
      ...Object.entries(reply.body).filter(([name]) => name !== 'code'),
    ];
    const values = [
      ...fields.filter(([name]) => SECRET_FIELD.test(name)).map(([, value]) => value),
      ...reply.headers.getSetCookie().map((line) => /=([^;]{20,})?/.exec(line)[1]),
      reply.headers.get('x-known-device'),
      options?.headers?.['idempotency-key'],
    ];
    for (const value of values) if (value) secrets.add(String(value));
    return reply;
  });
}

/** Every row of every schema, with each bytea both as hex and as its bytes. */
async function dump() {
  const json = JSON.stringify((await dumpDatabase(stack.database.url)).rows);
  const bytes = json.match(/(?<=\\x)[0-9a-f]+/g).map((hex) => Buffer.from(hex, 'hex'));
  return [json, ...bytes.map((value) => value.toString('latin1'))].join('\n');
}

function leaksIn(text: string, wanted: Iterable<string> = secrets) {
  return [...wanted].filter((secret) => {
    // Six digits also turn up by chance, inside timestamps and hashes.
    if (/^\d{6}$/.test(secret)) return new RegExp(`(?<![\\w.-])${secret}(?![\\w-])`).test(text);
    const core = secret.replace(/^(rt|ott|st|ck)_[a-z]+_|^eyJ.*\./, '');
    const forms = [core, encodeURIComponent(core), Buffer.from(core).toString('hex')];
    if (/^[\w-]{43,}$/.test(core)) forms.push(Buffer.from(core, 'base64url').toString('hex'));
    return forms.some((form) => text.includes(form));
  });
}

async function throughProvider(provider: string) {
  const person = new Person();
  const { location: screen } = await person.browse(`${stack.urls.identity}/v1/auth/${provider}`);
  let reply = await person.browse(screen, { email: person.email, name: 'Ada' });
  if (!reply.location) reply = await person.browse(...formPostIn(reply));
  expect((await person.browse(reply.location)).location).toContain('action=ok');
  return person;
}

beforeAll(async () => {
  watchTraffic();
  const [holder, passwords] = [new Holder(stack), passwordsOn(stack)];
  const { person, api, password } = holder;
  const kinds = Object.values(await tokenKinds(stack, await tap.event()));
  const linked = [];
  for (const provider of PROVIDERS) {
    const { token } = await stack.sandbox.providers.token(provider);
    ok(await person.post(api(`login/${provider}`), { token }));
    linked.push(await throughProvider(provider));
  }
  ok(await person.post(api('login/guest'), {}));
  ok(await person.post(api('login/otp'), await askForCode(stack, person, 'notes', '+12025550143')));
  await passwords.signUpInBrowser(new Person());
  const client_secret = stack.secrets.IDP_CLIENT_SECRET_NOTES;
  const account = { client_id: 'notes', client_secret, email: person.email, password };
  expect((await person.post(`${stack.urls.identity}/auth/register`, account)).status).toBe(201);
  expect((await passwords.logIn(person.email, 'a mistyped password')).status).toBe(401);
  const { access_token: bearer } = ok(await passwords.logIn(person.email, password));
  const change = { current_password: password, new_password: 'a changed password' };
  const { refresh_token } = ok(await person.post(api('password/change'), change, { bearer }));
  const headers = { 'idempotency-key': 'the key of one rotation' };
  ok(await person.post(api('refresh'), { refresh_token }, { headers }));
  dumps.push(await dump());

  // Used, replayed and misplaced, with mail and revocations held up in their queues.
  await stack.sandbox.stopSmtp();
  const waiting = new Holder(stack);
  await waiting.registered();
  ok(await person.post(api('otp/start'), { identifier: waiting.email }));
  ok(await person.post(api('password/forgot'), { email: waiting.passwordEmail }));
  for (const [at, { token, app, present }] of kinds.entries())
    for (const given of [token, token, kinds.at(at - 1).token]) await present(given, app);
  for (const provider of PROVIDERS) stack.sandbox.providers.fail(provider, 500);
  const { token } = await stack.sandbox.providers.token('facebook');
  expect((await person.post(api('login/facebook'), { token })).status).toBe(503);
  for (const leaver of linked) await leaver.browse(`${stack.urls.identity}/account/delete`, {});
  const queued = await stack.database.query('SELECT DISTINCT name FROM identity_jobs.job');
  expect(queued).toEqual(expect.arrayContaining([{ name: 'mail' }, { name: 'revoke' }]));
  dumps.push(await dump());

  for (const provider of PROVIDERS) stack.sandbox.providers.fail(provider, null);
  await stack.sandbox.startSmtp();
  await queuesDrained(stack);
  dumps.push(await dump());

  const environment = Object.values(stack.replicas).flatMap(([{ env }]) => Object.entries(env));
  const messages = stack.sandbox.inbox.all();
  for (const secret of [
    ...tap.tokens,
    ...stack.sandbox.providers.revoked.map((grant) => grant.token),
    ...kinds.map((kind) => kind.token),
    ...messages.flatMap(({ text }) => text.match(/(?<=token=)[\w-]+|^\d{6}\b/gm) ?? []),
    ...environment.filter(([name]) => /SECRET|KEY|TOKEN/.test(name)).map(([, value]) => value),
    'PRIVATE KEY',
  ])
    secrets.add(secret);
}, 180_000);

it('has secrets to look for, and finds one that is planted', async () => {
  expect(secrets.size).toBeGreaterThan(150);
  const planted = [/^\d{6}$/, /^rt_/, /^eyJ/].map((form) =>
    [...secrets].find((one) => form.test(one)),
  );
  await stack.database.query(
    "CREATE TABLE planted AS SELECT convert_to(unnest($1::text[]), 'UTF8')",
    [planted],
  );
  expect(leaksIn(await dump(), planted)).toEqual(planted);
});

it("keeps every code, token, password and secret out of the services' logs", () => {
  const logs = Object.values(stack.replicas).flatMap(([{ logs }]) => logs);
  expect(logs.join()).toContain('will be tried again');
  expect(leaksIn(logs.join('\n'))).toEqual([]);
});

it('keeps them out of the database, while live, while queued and afterwards', () => {
  expect(dumps.map((text) => leaksIn(text))).toEqual([[], [], []]);
});
