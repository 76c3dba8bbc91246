import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { PermanentFailure } from '@postern/job-queue';
import fc from 'fast-check';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { SmtpSender } from './smtp-sender';

const MAIL = { to: 'ada@example.com', senderName: 'Notes', subject: 'Hi', text: 'Hi', html: 'Hi' };

async function senderTo(handlers) {
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    closeTimeout: 100,
    ...handlers,
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `smtp://127.0.0.1:${(server.server.address() as AddressInfo).port}`;
  const sender = new SmtpSender({ url, from: 'sign-in@example.com' }, false);
  const close = () => {
    sender.close();
    return new Promise<void>((resolve) => server.close(resolve));
  };
  return { sender, close };
}

it('delivers any text as text, to one recipient, in short ASCII lines', async () => {
  let received;
  const { sender, close } = await senderTo({
    onData: async (input, { envelope }, done) => {
      received = {
        raw: (await buffer(input)).toString('latin1'),
        to: envelope.rcptTo.map(({ address }) => address),
      };
      done();
    },
  });
  const pieces = [
    '\r\n.\r\n',
    '\n.',
    '\r',
    ' \n',
    '--',
    '=',
    '=3D',
    '\r\nBcc: eve@example.com',
    '", eve@example.com',
    'é😀'.repeat(20),
    'a'.repeat(75),
    ' ',
  ];
  const anyText = fc
    .string({ unit: fc.constantFrom(...pieces), maxLength: 12 })
    .map((text) => `x${text}x`);
  const lines = (text) => text.trimEnd().split(/\r\n?|\n/);

  const property = fc.asyncProperty(anyText, anyText, anyText, async (header, text, html) => {
    await sender.send({ to: MAIL.to, senderName: header, subject: header, text, html });
    const mail = await PostalMime.parse(received.raw);
    expect(received.to).toEqual([MAIL.to]);
    expect(mail.from?.address).toBe('sign-in@example.com');
    expect(mail.headers.map(({ key }) => key).sort()).toEqual(
      'auto-submitted content-type date from message-id mime-version subject to'.split(' '),
    );
    expect([mail.text, mail.html].map(lines)).toEqual([text, html].map(lines));
    expect(received.raw.slice(received.raw.indexOf('\r\n\r\n'))).toMatch(/^([ -~]{0,76}\r\n)+$/);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 }).finally(close);
});

it.each([
  ['onRcptTo', 550, 'final'],
  ['onRcptTo', 501, 'final'],
  ['onData', 554, 'final'],
  ['onRcptTo', 450, 'worth another try'],
  ['onRcptTo', 530, 'worth another try'],
  ['onMailFrom', 550, 'worth another try'],
])('takes a refusal in %s with %i as %s', async (step, responseCode, verdict) => {
  const { sender, close } = await senderTo({
    [step]: (input, _, done) => {
      const refuse = () => done(Object.assign(new Error('No'), { responseCode }));
      if (step === 'onData') input.on('end', refuse).resume();
      else refuse();
    },
  });
  const failure = await sender.send(MAIL).catch((error) => error);
  await close();

  expect(failure.message).toContain(String(responseCode));
  expect(failure instanceof PermanentFailure).toBe(verdict === 'final');
});
