import { Person } from '../index';
import { useStack } from '../journeys/stack.fixture';
import { Holder } from './holder.fixture';

const stack = useStack();

it.each([
  ['identity', '/login?client_id=notes'],
  ['identity', '/password/reset?client_id=notes&token=unknown'],
  ['gateway', '/auth/callback?state=unknown&payload=unknown'],
  ['gateway', '/idp/callback?app=classic'],
  ['handoff', '/auth/signin'],
])(
  'keeps the %s page %s out of frames and caches, and its query out of Referer',
  async (service, path) => {
    const { headers } = await new Person().browse(stack.urls[service] + path);
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-security-policy': expect.stringContaining("frame-ancestors 'none'"),
      'x-frame-options': 'DENY',
      'referrer-policy': 'strict-origin',
      'cache-control': 'no-store',
    });
  },
);

it('leaves a password form with 303, so that the browser does not post it on to the app', async () => {
  const holder = new Holder(stack);
  await holder.registered();
  const form = { email: holder.passwordEmail, password: holder.password };
  const url = `${stack.urls.identity}/login/password?client_id=notes`;
  expect(await new Person().browse(url, form)).toMatchObject({
    status: 303,
    location: expect.stringContaining('#action=ok'),
  });
});
