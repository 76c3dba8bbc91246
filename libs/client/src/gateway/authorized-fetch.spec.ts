import { GATEWAY, json, signedIn } from '../client.fixture';

it.each([
  [`${GATEWAY}/a`, true],
  ['HTTPS://API.example.com:443?a', true],
  [new URL('https://api.example.com/a'), true],
  ['/a', true],
  ['http://api.example.com/', false],
  ['https://api.example.com:8443/', false],
  ['https://api.example.com.other.test/', false],
  ['https://api.example.com@other.test/', false],
  ['https://other.test\\@api.example.com/', false],
  ['https://other.test/https://api.example.com/', false],
  ['//other.test/', false],
  ['/\\other.test/', false],
])('for %s, attaching the token is %s', async (address, attached) => {
  const { start } = await signedIn();
  const fetch = async (_, init) => json(200, new Headers(init?.headers).has('authorization'));
  const client = start({ apiOrigins: ['https://api.example.com'], fetch });
  expect(await (await client.fetch(address)).json()).toBe(attached);
});

it("repeats a Request's body and headers, once", async () => {
  const { client, hooks, sent } = await signedIn();
  hooks['/a'] = () => json(401, {});
  const request = new Request(`${GATEWAY}/a`, { method: 'PUT', body: 'b', headers: { h: '1' } });
  expect((await client.fetch(request)).status).toBe(401);
  expect(sent('/a').map(({ text, headers }) => text + headers.get('h'))).toEqual(['b1', 'b1']);
  expect(await client.getSession()).not.toBeNull();
});

it('refreshes for a stream, but does not send it twice', async () => {
  const { client, expireAccessTokens, sent } = await signedIn();
  expireAccessTokens();
  const init = { method: 'POST', body: new Blob(['b']).stream(), duplex: 'half' };
  expect((await client.fetch('/a', init)).status).toBe(401);
  expect([sent('/a').length, sent('refresh').length]).toEqual([1, 1]);
});

it("leaves the caller's own Authorization alone", async () => {
  const { client, sent } = await signedIn();
  await client.fetch('/a', { headers: { Authorization: 'Basic x' } });
  expect(sent('/a').map(({ headers }) => headers.get('authorization'))).toEqual(['Basic x']);
});
