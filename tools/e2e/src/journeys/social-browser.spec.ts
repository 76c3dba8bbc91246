import { PROVIDERS } from '@postern/config';
import { Person } from '../index';
import { describeInChromium, enterCode, openTab } from './browser.fixture';
import { useStack } from './stack.fixture';

describeInChromium('social sign-in', (newDevice) => {
  const stack = useStack();

  async function expectSignedIn(page, provider) {
    await page.waitForSelector('#sign-out:visible');
    expect(await page.textContent('body')).toMatch(new RegExp(`ada\\.(sandbox|${provider})@`));
    expect(await page.isVisible('#problem')).toBe(false);
  }

  it.each(PROVIDERS)('signs in from the demo page with a native %s token', async (provider) => {
    const page = await openTab(await newDevice(), stack.urls.sandbox);
    await page.waitForLoadState();
    await page.click(`#native-${provider}`);
    await expectSignedIn(page, provider);
  });

  it.each(PROVIDERS)('signs in from the demo page by way of %s', async (provider) => {
    const page = await openTab(await newDevice(), stack.urls.sandbox);
    await page.waitForLoadState();
    await page.click(`#browser-${provider}`);
    const callback = page.waitForRequest((request) =>
      request.url().startsWith(`${stack.urls.identity}/v1/auth/${provider}/callback`),
    );
    await page.click('#allow');
    await expectSignedIn(page, provider);

    const request = await callback;
    expect(request.method()).toBe(provider === 'apple' ? 'POST' : 'GET');
    expect(await request.headerValue('sec-fetch-site')).toBe('cross-site');
  });

  it("keeps Facebook's #_=_ from the app, and the app's own fragment for it", async () => {
    for (const fragment of ['', '#notes']) {
      const return_to = `${stack.urls.sandbox}/inbox${fragment}`;
      const query = new URLSearchParams({ return_to });
      const page = await openTab(
        await newDevice(),
        `${stack.urls.gateway}/v1/auth/facebook?${query}`,
      );
      await page.click('#allow');
      await page.waitForURL(({ pathname }) => pathname === '/inbox', { waitUntil: 'commit' });
      expect(new URL(page.url()).hash).toBe(fragment);
    }
  });

  it('cancels at a provider, signs in by code, then links and unlinks Apple', async () => {
    const page = await openTab(await newDevice(), `${stack.urls.identity}/account`);
    await page.getByRole('link', { name: 'Apple' }).click();
    await page.click('#cancel');
    await page.getByText('Signing in with Apple was cancelled.').waitFor();

    await enterCode(stack, page, new Person().email);
    await page.getByRole('link', { name: 'Link Apple' }).click();
    await page.fill('[name=sub]', 'to-be-linked');
    await page.click('#allow');
    await page.getByRole('button', { name: 'Unlink Apple' }).click();
    await page.getByRole('link', { name: 'Link Apple' }).waitFor();
  }, 60_000);
});
