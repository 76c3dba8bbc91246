import { Person } from '../index';
import { describeInChromium, enterCode, openTab, press } from './browser.fixture';
import { useStack } from './stack.fixture';

describeInChromium('the demo page', (newDevice) => {
  const stack = useStack();

  async function expectSignedIn(page, email) {
    expect(await page.textContent('#who:visible')).toBe(email);
    expect(await page.isVisible('#problem')).toBe(false);
  }

  it('signs in with a code from its inbox, refreshes and signs out', async () => {
    const { email } = new Person();
    const page = await openTab(await newDevice(), stack.urls.sandbox);
    await page.fill('#identifier', 'nobody');
    await press(page, 'Send code');
    expect(await page.textContent('#problem:visible')).toMatch(/email|phone/i);

    await page.fill('#identifier', email);
    await press(page, 'Send code');
    await page.waitForSelector('#code');
    const code = await stack.mailbox.nextCode(email);
    await page.locator('.chip', { hasText: code }).click();
    await expectSignedIn(page, email);

    const before = await page.textContent('#session-facts');
    await page.click('#refresh');
    await page.getByText('Both tokens are new').waitFor();
    expect(await page.textContent('#session-facts')).not.toBe(before);

    await page.click('#sign-out');
    await page.waitForSelector('#identifier');
    await page.reload();
    await page.waitForSelector('#identifier');
    expect(await page.isVisible('#who')).toBe(false);
  }, 60_000);

  it.each(['cookie', 'payload', 'phone'])(
    'signs in the %s way, and out of the device',
    async (way) => {
      const { email } = new Person();
      const page = await openTab(await newDevice(), stack.urls.sandbox);
      await page.click(`#way-${way}`);
      await enterCode(stack, page, email);
      await expectSignedIn(page, email);
      expect(await page.isVisible('#refresh')).toBe(way !== 'cookie');
      expect(page.url()).toBe(`${stack.urls.sandbox}/?app=notes`);

      await page.click('#sign-out-device');
      await page.getByText('signed out of Postern on this device').waitFor();
      await page.click(`#way-${way}`);
      await page.waitForURL(`${stack.urls.identity}/login?*`);
      expect(await page.textContent('h1')).toBe('Sign in to Notes');
    },
    60_000,
  );
});
