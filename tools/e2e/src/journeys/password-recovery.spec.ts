import { eventually } from '@postern/testing';
import { beginHandoff, Person } from '../index';
import { NEW, OLD, passwordsOn, queuesDrained } from './passwords.fixture';
import { askForCode, ok, outcome, signIn, signInOnDevice, useStack } from './stack.fixture';

const stack = useStack();
const { api, askForReset, deepLinkFor, logIn, mail, mailsTo, register, signUpInBrowser, userOf } =
  passwordsOn(stack);

/** The ways to show that an address is one's own. Each gives a session. */
const PROOFS = {
  code: async (person, options?) =>
    ok(await person.post(api('login/otp'), await askForCode(stack, person), options)),
  async provider(person, options?) {
    const { token } = await stack.sandbox.providers.token('google', {
      email: person.email,
      hd: 'example.com',
      sub: person.email,
    });
    return ok(await person.post(api('login/google'), { token }, options));
  },
  async reset(person) {
    const { token } = await askForReset(person.email);
    ok(await person.post(api('password/reset'), { token, password: NEW }));
    return ok(await logIn(person.email, NEW));
  },
};

/** Holds back the identity service's events, and returns the way to deliver them. */
async function delayEvents() {
  await queuesDrained(stack);
  const holdUntil = (time) =>
    stack.database.query(`CREATE OR REPLACE FUNCTION public.hold() RETURNS trigger LANGUAGE plpgsql
      AS $$ BEGIN NEW.start_after = ${time}; RETURN NEW; END $$`);
  await holdUntil("now() + interval '1 hour'");
  await stack.database.query(`CREATE OR REPLACE TRIGGER hold BEFORE INSERT ON identity_jobs.job
    FOR EACH ROW WHEN (NEW.name = 'events') EXECUTE FUNCTION public.hold()`);
  return async () => {
    await holdUntil('NEW.start_after');
    const held = await stack.database.query(
      "UPDATE identity_jobs.job SET start_after = now() WHERE name = 'events' RETURNING 1",
    );
    expect(held).not.toEqual([]);
    await queuesDrained(stack);
  };
}

describe('an address that a stranger registered', () => {
  it.each(Object.keys(PROOFS))('goes back to its owner by %s', async (proof) => {
    const [owner, squatter] = [new Person(), new Person()];
    const { email } = owner;
    const squatting = {
      notes: await register(squatter, email),
      calls: ok(await logIn(email, OLD, squatter, 'calls')),
    };
    const links = {
      'email/verify': (await mail(email, /^Welcome/)).token,
      'password/reset': (await askForReset(email)).token,
    };

    const deliverEvents = await delayEvents();
    const session = await PROOFS[proof](owner);
    for (const [app, old] of Object.entries(squatting)) {
      expect(
        (await squatter.post(api('refresh', app), { refresh_token: old.refresh_token })).status,
      ).toBe(401);
      expect((await userOf(old, app)).status).toBe(401);
    }
    await deliverEvents();

    expect(outcome(await logIn(email, OLD))).toBe('401 invalid_credentials');
    for (const [path, token] of Object.entries(links))
      expect(outcome(await squatter.post(api(path), { token, password: OLD }))).toBe(
        '401 invalid_token',
      );
    await mail(email, /^We secured your Notes account/);
    expect(ok(await userOf(session))).toMatchObject({ email, role: 'verified_user' });
    ok(await owner.post(api('refresh'), { refresh_token: session.refresh_token }));
  });
});

describe('an address that its owner registered', () => {
  async function lostNothing({ email }) {
    await queuesDrained(stack);
    expect(ok(await logIn(email, OLD)).user.role).toBe('verified_user');
    expect(mailsTo(email, /secured/)).toEqual([]);
  }

  it.each(['code', 'provider'])(
    'is proved by %s with the bearer token, at no loss',
    async (proof) => {
      const person = new Person();
      const session = await register(person);
      await PROOFS[proof](person, { bearer: session.access_token });
      await lostNothing(person);
      ok(await userOf(session));
    },
  );

  it.each([
    ['the gateway', (person) => PROOFS.code(person, { headers: { origin: stack.urls.sandbox } })],
    ['the identity service', (person) => signInOnDevice(stack, person)],
  ])('is proved with the cookies of %s, at no loss', async (_, prove) => {
    const person = new Person();
    await signUpInBrowser(person);
    await prove(person);
    await lostNothing(person);
    ok(await person.get(api('user')));
  });
});

it('ends every session and earlier token with a reset made while the gateway was down', async () => {
  const [person, bystander] = [new Person(), new Person()];
  const { email } = person;
  await PROOFS.code(person, { bearer: (await register(person)).access_token });
  const sessions = {
    notes: ok(await logIn(email, OLD)),
    calls: await signIn(stack, person, 'calls'),
  };
  const spared = await signIn(stack, bystander);
  const { signup_token } = (await logIn(email, OLD, person, 'classic')).body;
  const handoff = beginHandoff(stack.urls.gateway, 'notes');
  const exchange = handoff.exchangeFor(await deepLinkFor(person, handoff.url));
  const onDevice = await signInOnDevice(stack, person);
  const { link } = await askForReset(email);

  const [gateway] = stack.replicas.gateway;
  await gateway.kill();
  expect((await new Person().browse(link, { password: NEW })).status).toBe(200);
  await eventually(() =>
    expect(stack.replicas.identity[0].logs.join()).toContain('will be tried again'),
  );
  await gateway.start();
  await queuesDrained(stack);

  for (const [app, old] of Object.entries(sessions)) {
    expect(outcome(await userOf(old, app))).toBe('401 session_ended');
    expect(
      (await person.post(api('refresh', app), { refresh_token: old.refresh_token })).status,
    ).toBe(401);
  }
  for (const [url, body] of [
    [api('login/idp'), { token: onDevice.access_token }],
    [api('exchange'), exchange],
    [api('signup', 'classic'), { signup_token, username: 'late', accept_terms: true }],
  ] as const) {
    expect(await person.post(url, body)).toMatchObject({
      status: 401,
      body: { detail: expect.stringContaining('before the account was reset') },
    });
  }
  const { refresh_token } = onDevice;
  expect(
    (await person.post(`${stack.urls.identity}/api/v1/auth/refresh`, { refresh_token })).status,
  ).toBe(401);
  ok(await userOf(spared));
  ok(await userOf(ok(await logIn(email, NEW))));
}, 120_000);
