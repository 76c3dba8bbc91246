import { createTransport } from 'nodemailer';
import { startSandbox } from '../sandbox';

let sandbox;
beforeAll(async () => (sandbox = await startSandbox()));
afterAll(() => sandbox.close());

const send = (mail) =>
  createTransport(sandbox.smtpUrl).sendMail({ from: 'Notes <notes@postern.test>', ...mail });

it('keeps the subject, text and HTML of a message', async () => {
  await send({ to: 'ada@example.com', subject: 'Grüße', text: 'Çode 1', html: '<b>Çode 1</b>' });
  expect(sandbox.inbox.messagesTo('Ada@Example.com')).toMatchObject([
    {
      channel: 'email',
      from: 'Notes <notes@postern.test>',
      subject: 'Grüße',
      text: expect.stringMatching(/^Çode 1\s*$/),
      html: expect.stringContaining('<b>Çode 1</b>'),
    },
  ]);
});

it('delivers by the envelope, not the header', async () => {
  const envelope = { from: 'notes@postern.test', to: 'real@example.com' };
  await send({ to: 'shown@example.com', envelope, text: 'x' });
  expect(sandbox.inbox.messagesTo('real@example.com')).toHaveLength(1);
  expect(sandbox.inbox.messagesTo('shown@example.com')).toEqual([]);
});

it('finds an international domain by either form', async () => {
  await send({ to: 'jo@xn--bcher-kva.example', text: 'x' });
  expect(sandbox.inbox.messagesTo('jo@bücher.example')).toHaveLength(1);
  expect(sandbox.inbox.messagesTo('jo@xn--bcher-kva.example')).toHaveLength(1);
});

it('goes away and comes back on the same port', async () => {
  await sandbox.stopSmtp();
  await expect(send({ to: 'late@example.com', text: 'x' })).rejects.toThrow('ECONNREFUSED');
  await sandbox.startSmtp();
  await send({ to: 'late@example.com', text: 'x' });
  expect(sandbox.inbox.messagesTo('late@example.com')).toHaveLength(1);
});
