import { createClient } from '@postern/client';
import { createVerifier } from '@postern/client/server';
import { Person } from '../index';
import { deepLinkOn, describeInChromium, enterCode, openTab } from '../journeys/browser.fixture';
import { NEW, OLD, passwordsOn } from '../journeys/passwords.fixture';
import { signInOnDevice, useStack } from '../journeys/stack.fixture';
import { operatorOf } from '../operations/operator.fixture';

const stack = useStack();
const { admin } = operatorOf(stack);
const { mail } = passwordsOn(stack);
const clientOf = (app = 'notes') =>
  createClient({ url: stack.urls.gateway, app, identityUrl: stack.urls.identity });

it('takes a guest to a host, under one id', async () => {
  const { email } = new Person();
  const client = clientOf('calls');
  const { verify } = createVerifier({ url: stack.urls.gateway, app: 'calls' });
  const claims = async () => verify(await client.getAccessToken(), { role: 'guest' });

  const { id } = (await client.signInAsGuest({ display_name: 'Ada' })).user;
  expect(await claims()).toMatchObject({ sub: id, role: 'guest', ulk: null });
  await client.register({ email, password: OLD });
  await client.verifyEmail({ token: (await mail(email, /^Welcome/)).token });
  expect(await claims()).toMatchObject({ sub: id, role: 'verified_user' });

  await expect(client.becomeHost()).rejects.toMatchObject({ code: 'age_check_required' });
  await admin('gateway', `PUT apps/calls/users/${id}/age-check`, { passed: true });
  await client.becomeHost();
  expect(await claims()).toMatchObject({ sub: id, role: 'host' });
}, 60_000);

it('changes and resets a password', async () => {
  const { email } = new Person();
  const [client, other] = [clientOf(), clientOf()];
  await client.register({ email, password: OLD });
  await client.resendVerification();
  await other.signInWithPassword({ email, password: OLD });
  await client.changePassword({ current_password: OLD, new_password: NEW });
  expect([(await client.getUser()).email, await other.refreshSession()]).toEqual([email, null]);

  await client.forgotPassword({ email });
  await client.resetPassword({ token: (await mail(email, /^Reset/)).token, password: OLD });
  expect(await client.getSession()).toBeNull();
  expect((await client.signInWithPassword({ email, password: OLD })).user.email).toBe(email);
}, 60_000);

it('keeps the password of someone who proves their address by code', async () => {
  const { email } = new Person();
  const client = clientOf();
  await client.register({ email, password: OLD });
  const { challenge_id } = await client.sendCode({ identifier: email });
  const fields = { challenge_id, code: await stack.mailbox.nextCode(email) };
  await Promise.all([client.signInWithCode(fields), client.signInWithCode(fields)]);
  expect((await client.getUser()).role).toBe('verified_user');
  await clientOf().signInWithPassword({ email, password: OLD });
}, 60_000);

it('edits the user, ends sessions, and deletes the user', async () => {
  const person = new Person();
  const [client, other] = [clientOf(), clientOf()];
  for (const each of [client, other])
    await each.signInWithIdentityToken({
      token: (await signInOnDevice(stack, person)).access_token,
    });
  await client.updateUser({ name: 'Ada', bio: null });
  expect((await client.getSession()).user.name).toBe('Ada');
  await client.endSession((await client.listSessions()).find(({ current }) => !current).id);
  await expect(other.getUser()).rejects.toMatchObject({ status: 401 });
  expect(await other.getSession()).toBeNull();
  await client.deleteUser();
  expect(await client.getSession()).toBeNull();
});

describeInChromium('in a browser', (newDevice) => {
  it('reads idp_login and then idp_session from the bridge', async () => {
    const { email } = new Person();
    const device = await newDevice();
    const links = [];
    const signIn = (client, act) =>
      client.signInWithBrowser({
        returnTo: 'classic://auth/callback',
        tokensInLink: true,
        async open(url) {
          const page = await openTab(device, url);
          await act(page);
          links.push(await deepLinkOn(page));
          return { url: links.at(-1) };
        },
      });

    const [first, second] = [clientOf('classic'), clientOf('classic')];
    const { signup } = await signIn(first, (page) => enterCode(stack, page, email)).catch(
      (error) => error,
    );
    const { user } = await first.signUp({ ...signup, username: 'bridged', accept_terms: true });
    await signIn(second, (page) => page.click(`button[value="${email}"]`, { noWaitAfter: true }));
    expect((await second.refreshSession()).user.id).toBe(user.id);
    expect(links.map((link) => /auth_type=(\w+)/.exec(link)[1])).toEqual([
      'idp_login',
      'idp_session',
    ]);
  }, 90_000);

  it("lets the demo's guest call the API, register, and come back with the password", async () => {
    const { email } = new Person();
    const page = await openTab(await newDevice(), `${stack.urls.sandbox}/?app=calls`);
    async function caller() {
      await page.click('#call-api');
      const reply = await page.textContent('#call-reply:visible');
      expect(reply).toMatch(/^200 /);
      return JSON.parse(reply.slice(4)).headers;
    }
    async function usePassword(button) {
      await page.click('#way-password');
      await page.fill('#email', email);
      await page.fill('#password', OLD);
      await page.click(button);
      expect(await page.textContent('#who:visible')).toBe(email);
    }

    await page.click('#way-guest');
    const guest = await caller();
    expect(guest['x-user-role']).toBe('guest');
    await page.click('#upgrade');
    await usePassword('#register');
    await page.click('#sign-out');
    await usePassword('#enter-password .primary');
    expect(await caller()).toMatchObject({
      'x-user-id': guest['x-user-id'],
      'x-user-role': 'user',
    });
  }, 90_000);
});
