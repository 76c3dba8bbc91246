import type { Page } from 'playwright-core';
import { Person } from '../index';
import { describeInChromium, enterCode, openTab } from '../journeys/browser.fixture';
import { ok, useStack } from '../journeys/stack.fixture';
import { faultsOn } from './audit.fixture';

describeInChromium('using the hosted pages', (newDevice) => {
  const stack = useStack();
  const home = () => `${stack.urls.sandbox}/inbox`;
  const start = () => `${stack.urls.gateway}/v3/notes/authorize?return_to=${home()}`;
  const focused = (page: Page, selector: string) => page.waitForSelector(`${selector}:focus`);

  async function emailOfSession(page: Page) {
    const cookies = await page.context().cookies(stack.urls.gateway);
    const cookie = cookies.map(({ name, value }) => `${name}=${value}`).join('; ');
    return ok(
      await new Person().get(`${stack.urls.gateway}/v3/notes/user`, { headers: { cookie } }),
    ).email;
  }

  async function onAccountPage(email: string) {
    const page = await openTab(await newDevice(), `${stack.urls.identity}/account`);
    await enterCode(stack, page, email);
    await page.getByText('This device').waitFor();
    return page;
  }

  it('signs in by keyboard alone, with JavaScript off', async () => {
    const { email } = new Person();
    const browser = (await newDevice()).browser();
    const page = await (await browser.newContext({ javaScriptEnabled: false })).newPage();
    await page.goto(start());
    await focused(page, '#identifier');
    await page.keyboard.type(email);
    await page.keyboard.press('Tab');
    await focused(page, 'button.primary');
    await page.keyboard.press('Space');
    await focused(page, '#code');
    await page.keyboard.type(await stack.mailbox.nextCode(email));
    await page.keyboard.press('Enter');
    await page.waitForURL(home(), { waitUntil: 'commit' });
    expect(await emailOfSession(page)).toBe(email);
  }, 60_000);

  it('offers the code field for autofill, and takes a pasted code with a space', async () => {
    const { email } = new Person();
    const device = await newDevice();
    await device.grantPermissions(['clipboard-read', 'clipboard-write']);
    const page = await openTab(device, start());
    await page.fill('#identifier', email);
    await page.keyboard.press('Enter');
    const field = await focused(page, '#code');
    expect(await field.getAttribute('autocomplete')).toBe('one-time-code');
    expect(await field.getAttribute('inputmode')).toBe('numeric');

    const spaced = (await stack.mailbox.nextCode(email)).replace(/^.../, '$& ');
    await page.evaluate((text) => navigator.clipboard.writeText(text), spaced);
    await page.keyboard.press('ControlOrMeta+V');
    expect(await field.inputValue()).toBe(spaced);
    await page.keyboard.press('Enter');
    await page.waitForURL(home(), { waitUntil: 'commit' });
    expect(await emailOfSession(page)).toBe(email);
  }, 60_000);

  it('signs out another device, and deletes the account only after a recent sign-in', async () => {
    const { email } = new Person();
    const [other, page] = [await onAccountPage(email), await onAccountPage(email)];
    const elsewhere = page.getByRole('listitem').filter({ hasText: 'Last used' });
    await elsewhere.getByRole('button', { name: 'Sign out' }).click();
    await elsewhere.waitFor({ state: 'detached' });
    await other.reload();
    expect(new URL(other.url()).pathname).toBe('/login');

    await stack.database.query(
      `UPDATE identity.sessions SET auth_time = now() - interval '601 s' WHERE identifier = '${email}'`,
    );
    await page.getByRole('link', { name: 'Delete account' }).click();
    await page.getByText('Confirm that it’s you').waitFor();
    expect(await faultsOn(page, 'sign in again')).toEqual([]);
    await page.getByRole('link', { name: 'Sign in again' }).click();
    await enterCode(stack, page, email);
    await page.getByRole('link', { name: 'Delete account' }).click();
    await page.getByRole('button', { name: 'Delete my account' }).click();
    await page.getByText('Your account is deleted').waitFor();
    expect(
      await stack.database.query(`SELECT 1 FROM identity.identities WHERE email = '${email}'`),
    ).toEqual([]);
  }, 120_000);
});
