import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PermanentFailure } from '@postern/job-queue';
import { eventually } from '@postern/testing';
import { newEmail, outcome, useIdentity } from '../identity.fixture';
import { TwilioSender } from './twilio-sender';

const world = useIdentity();
const sms = { to: '+12025550143', text: 'Hello', validFor: 600 };

it('answers while the mail server is down, and delivers when it is back', async () => {
  const email = newEmail();
  await world.sandbox.stopSmtp();
  const { reply, code } = await world.sentBy(email, async () => {
    const started = await world.device().start(email);
    await eventually(async () =>
      expect(await world.count("identity_jobs.job WHERE state = 'retry'")).toBe(1),
    );
    await world.device().signIn('+12025550143');
    await world.sandbox.startSmtp();
    return started;
  });
  expect(outcome(await world.device().verify({ client_id: 'notes', ...reply.body, code }))).toBe(
    '200',
  );
});

it.each([
  ['+15005550001', 21211],
  ['+15005550004', 21610],
  ['+15005550009', 21614],
])('gives up on %s, which Twilio refuses with %i', async (to, code) => {
  const failure = await new TwilioSender(world.sandbox.twilio)
    .send({ ...sms, to })
    .catch((error) => error);
  expect(failure).toBeInstanceOf(PermanentFailure);
  expect(failure.message).toBe(`Twilio answered 400, error ${code}.`);
});

it.each([
  [429, '{"code":20429}', '20429'],
  [400, '{"code":21611}', '21611'],
  [502, '<html>', 'unknown'],
])('will try again after a %i with %s', async (status, body, code) => {
  const twilio = createServer((_, response) =>
    response.writeHead(status, { connection: 'close' }).end(body),
  );
  await once(twilio.listen(0, '127.0.0.1'), 'listening');
  const apiUrl = `http://127.0.0.1:${(twilio.address() as AddressInfo).port}`;
  const failure = await new TwilioSender({ ...world.sandbox.twilio, apiUrl })
    .send(sms)
    .catch((error) => error);
  twilio.close();
  expect(failure).not.toBeInstanceOf(PermanentFailure);
  expect(failure.message).toBe(`Twilio answered ${status}, error ${code}.`);
});
