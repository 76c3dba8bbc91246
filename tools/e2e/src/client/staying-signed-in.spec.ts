import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { eventually, freePort } from '@postern/testing';
import { buildSync } from 'esbuild';
import { Person } from '../index';
import { describeInChromium } from '../journeys/browser.fixture';
import { useStack } from '../journeys/stack.fixture';

const port = await freePort();
const origin = `http://localhost:${port}`;

describeInChromium('the client, behind a proxy that fails', (newDevice) => {
  const stack = useStack({
    config: { apps: { notes: { origins: [origin], tokens: { access_ttl: 3 } } } },
  });
  const entryPoints = ['libs/client/src/index.ts'];
  const [{ text }] = buildSync({
    entryPoints,
    bundle: true,
    write: false,
    globalName: 'sdk',
  }).outputFiles;
  const html = `<script>${text}
    var postern = sdk.createClient({ url: location.origin, app: 'notes' }), events = [];
    postern.onAuthChange((event) => events.push(event));</script>`;

  let fault, refreshes;
  const proxy = createServer((request, response) => {
    const { url: path, method, headers } = request;
    if (!path.startsWith('/v3/')) return response.setHeader('content-type', 'text/html').end(html);
    if (fault === '503') return response.writeHead(503).end('Service Unavailable');
    const target = { host: '127.0.0.1', port: stack.addresses.gateway.port, path, method, headers };
    const upstream = forward(target, (reply) => {
      if (path.endsWith('/refresh')) refreshes.push(reply.statusCode);
      if (fault !== 'drop') return reply.pipe(response.writeHead(reply.statusCode, reply.headers));
      reply.resume();
      response.destroy();
    });
    request.pipe(upstream.on('error', () => response.destroy()));
  });
  beforeAll(() => once(proxy.listen(port, '127.0.0.1'), 'listening'));
  beforeEach(() => void ([fault, refreshes] = [undefined, []]));
  afterAll(() => proxy.close().closeAllConnections());

  async function openTab(device) {
    const page = await device.newPage();
    await page.goto(origin);
    return page;
  }

  async function signedInTab(device) {
    const { email } = new Person();
    const page = await openTab(device);
    const challenge = await page.evaluate(`postern.sendCode({ identifier: '${email}' })`);
    const fields = { ...challenge, code: await stack.mailbox.nextCode(email) };
    await page.evaluate(`postern.signInWithCode(${JSON.stringify(fields)})`);
    return page;
  }

  const expiry = (page) =>
    eventually(async () =>
      expect(
        await page.evaluate('postern.getSession().then((s) => s.expires_at < Date.now())'),
      ).toBe(true),
    );
  const call = (page) =>
    page.evaluate("postern.fetch('/v3/notes/user').then((r) => r.status, (error) => error.code)");

  it.each(['with', 'without'])(
    'keeps five tabs working %s Web Locks',
    async (locks) => {
      const device = await newDevice();
      if (locks === 'without') await device.addInitScript('delete Navigator.prototype.locks');
      const tabs = [await signedInTab(device)];
      while (tabs.length < 5) tabs.push(await openTab(device));
      expect(await tabs[4].evaluate("'locks' in navigator")).toBe(locks === 'with');

      for (let round = 0; round < 3; round++) {
        await expiry(tabs[0]);
        expect(await Promise.all([...tabs, ...tabs].map(call))).toEqual(Array(10).fill(200));
      }
      expect(refreshes.length).toBeGreaterThanOrEqual(3);
      expect(refreshes).not.toContain(401);
      for (const tab of tabs) expect(await tab.evaluate('events')).not.toContain('signed_out');

      await tabs[2].evaluate('postern.signOut()');
      for (const tab of tabs)
        await eventually(async () =>
          expect(await tab.evaluate('events.at(-1)')).toBe('signed_out'),
        );
    },
    120_000,
  );

  it('keeps the session when a refresh reply is dropped and the client restarts', async () => {
    const device = await newDevice();
    const page = await signedInTab(device);
    await expiry(page);
    fault = 'drop';
    expect(await call(page)).toBe('network_error');
    expect(refreshes[0]).toBe(200);
    await page.close();

    fault = undefined;
    const restarted = await openTab(device);
    expect(await call(restarted)).toBe(200);
    expect(await restarted.evaluate('postern.refreshSession()')).not.toBeNull();
  }, 60_000);

  it('stays signed in through a 503 and while offline', async () => {
    const device = await newDevice();
    const page = await signedInTab(device);
    await expiry(page);
    fault = '503';
    expect(await call(page)).toBe('unexpected_response');
    fault = undefined;
    await device.setOffline(true);
    expect(await call(page)).toBe('network_error');
    await device.setOffline(false);
    expect(await call(page)).toBe(200);
    expect(await page.evaluate('events')).toEqual(['initial', 'signed_in', 'refreshed']);
  }, 60_000);

  it('ends an offline sign-out at the gateway once it is online', async () => {
    const device = await newDevice();
    const page = await signedInTab(device);
    const bearer = await page.evaluate('postern.getAccessToken()');
    const code = async () =>
      (await new Person().get(`${stack.urls.gateway}/v3/notes/user`, { bearer })).body.code;
    await device.setOffline(true);
    expect(await page.evaluate('postern.signOut()')).toEqual({ revoked: false });
    expect(await code()).toBeUndefined();
    await device.setOffline(false);
    await eventually(async () => expect(await code()).toBe('session_ended'));
  }, 60_000);
});
