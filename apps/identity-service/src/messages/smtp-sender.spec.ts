import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { PermanentFailure } from '@postern/job-queue';
import { SMTPServer } from 'smtp-server';
import { SmtpSender } from './smtp-sender';

const MAIL = { to: 'ada@example.com', senderName: 'Notes', subject: 'Hi', text: 'Hi', html: 'Hi' };

it.each([
  ['onRcptTo', 550, 'final'],
  ['onRcptTo', 501, 'final'],
  ['onData', 554, 'final'],
  ['onRcptTo', 450, 'worth another try'],
  ['onRcptTo', 530, 'worth another try'],
  ['onMailFrom', 550, 'worth another try'],
])('takes a refusal in %s with %i as %s', async (step, responseCode, verdict) => {
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    closeTimeout: 100,
    [step]: (input, _, done) => {
      const refuse = () => done(Object.assign(new Error('No'), { responseCode }));
      if (step === 'onData') input.on('end', refuse).resume();
      else refuse();
    },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `smtp://127.0.0.1:${(server.server.address() as AddressInfo).port}`;
  const sender = new SmtpSender({ url, from: 'sign-in@example.com' }, false);
  const failure = await sender.send(MAIL).catch((error) => error);
  sender.close();
  await new Promise<void>((resolve) => server.close(resolve));

  expect(failure.message).toContain(String(responseCode));
  expect(failure instanceof PermanentFailure).toBe(verdict === 'final');
});
