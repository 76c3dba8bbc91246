import { get } from 'node:http';
import { startSandbox } from '../sandbox';
import { formatMessage } from './terminal';

const email = {
  channel: 'email',
  to: 'ada+notes@example.com',
  from: 'a@postern.test',
  subject: '',
};
const BROWSER = 'text/html,application/xhtml+xml,*/*;q=0.8';

let sandbox;
beforeAll(async () => {
  sandbox = await startSandbox();
  sandbox.inbox.add({ ...email, subject: 'First', text: '<script>1</script>', html: '<p>One</p>' });
  sandbox.inbox.add({ ...email, subject: 'Second', text: 'two' });
  sandbox.inbox.add({ ...email, channel: 'sms', to: '+14155550123', text: 'three' });
});
afterAll(() => sandbox.close());

const request = (path, accept = '*/*') => fetch(sandbox.url + path, { headers: { accept } });

it.each(['ada%2Bnotes%40example.com', 'ada+notes@example.com', 'ADA+notes@example.com'])(
  'lists the mail to %s, newest first',
  async (to) => {
    expect(await (await request(`/inbox?to=${to}`)).json()).toEqual([
      { channel: 'email', to: email.to, subject: 'Second', text: 'two' },
      { channel: 'email', to: email.to, subject: 'First', text: '<script>1</script>' },
    ]);
  },
);

it('finds a phone number whose plus was not escaped', async () => {
  expect(await (await request('/inbox?to=+14155550123')).json()).toEqual([
    { channel: 'sms', to: '+14155550123', subject: '', text: 'three' },
  ]);
});

it.each([
  ['*/*', 'application/json'],
  ['application/json, text/html', 'application/json'],
  ['text/html;q=0.5, application/json', 'application/json'],
  [BROWSER, 'text/html'],
])('answers Accept: %s with %s', async (accept, type) => {
  expect((await request('/inbox', accept)).headers.get('content-type')).toContain(type);
});

it.each(['/inbox', '/inbox/messages'])('keeps a message’s text as text at %s', async (path) => {
  const html = await (await request(path, BROWSER)).text();
  expect(html).toContain('&lt;script>1');
  expect(html).not.toContain('<script>1');
});

it('shows a message’s HTML only in a sandboxed document', async () => {
  const response = await request('/inbox/messages/1');
  expect(await response.text()).toBe('<p>One</p>');
  expect(response.headers.get('content-security-policy')).toMatch(/^sandbox; default-src 'none'/);
});

it('does not answer to another site’s name', async () => {
  const response = await new Promise((resolve) => {
    get(`${sandbox.twilio.apiUrl}/inbox`, { headers: { host: 'other.example' } }, resolve);
  });
  expect(response.resume().statusCode).toBe(403);
});

it('prints a message without its control characters', () => {
  const message = { ...email, subject: 'Hi\n\u001b[2J', text: 'one\r\n\u009b\u202etwo\u0007' };
  expect(formatMessage(message)).toBe(`┌ Email to ${email.to}: Hi [2J\n│ one\n│ two\n└`);
});
