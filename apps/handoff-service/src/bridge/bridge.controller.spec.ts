import { addressesOn, useHandoff } from '../handoff.fixture';

const handoff = useHandoff();

it("leads to the app's first link whatever the request says, and may call the gateway", async () => {
  const page = await handoff
    .get('/idp/callback', { app: 'classic', redirect: 'classic://other' })
    .expect(200);
  const { link, login, api } = addressesOn(page);
  expect(link).toBe('classic://auth/callback');
  expect(api).toBe(`${handoff.env.GATEWAY_URL}/v3/classic`);
  expect(login.split('?')[0]).toBe(`${handoff.issuer.url}/login`);
  expect(Object.fromEntries(new URL(login).searchParams)).toEqual({
    client_id: 'classic-client',
    platform: 'mobile',
    redirect_url: link,
  });
  expect(page.headers['content-security-policy'].split(/; ?/)).toContain(
    `connect-src 'self' ${handoff.env.GATEWAY_URL}`,
  );
});

it.each([
  [{ app: 'notes' }, 403, /does not take tokens in its link/],
  [{}, 403, /does not take tokens in its link/],
  [{ app: 'nobody' }, 404, /No app has this name/],
])('is closed to %j', async (query, status, cause) => {
  const page = await handoff.get('/idp/callback', query).expect(status, cause);
  expect(page.text).not.toContain('data-addresses');
});
