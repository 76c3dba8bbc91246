import { startSandbox } from '../sandbox';
import { countSegments } from './twilio-rules';

let sandbox;
beforeAll(async () => (sandbox = await startSandbox()));
afterAll(() => sandbox.close());

const form = (fields) =>
  new URLSearchParams({ To: '+14155550123', From: sandbox.twilio.from, Body: 'Hello', ...fields });

async function post(body, account = {}, headers = {}) {
  const { apiUrl, accountSid, authToken } = { ...sandbox.twilio, ...account };
  const response = await fetch(`${apiUrl}/2010-04-01/Accounts/${accountSid}/Messages.json`, {
    method: 'POST',
    headers: { authorization: `Basic ${btoa(`${accountSid}:${authToken}`)}`, ...headers },
    body,
  });
  return [response.status, await response.json()];
}

it('accepts a message and puts it in the inbox', async () => {
  expect(await post(form({ To: '+14155550100' }))).toMatchObject([
    201,
    { sid: expect.stringMatching(/^SM[0-9a-f]{32}$/), status: 'queued', num_segments: '1' },
  ]);
  expect(sandbox.inbox.messagesTo('+14155550100')).toMatchObject([
    { channel: 'sms', text: 'Hello' },
  ]);
});

it('accepts a messaging service in place of a sender', async () => {
  const body = form({ MessagingServiceSid: `MG${'a'.repeat(32)}` });
  body.delete('From');
  expect(await post(body)).toMatchObject([201, { status: 'accepted', from: null }]);
});

it.each([
  [21211, { To: '+15005550001' }],
  [21612, { To: '+15005550002' }],
  [21408, { To: '+15005550003' }],
  [21610, { To: '+15005550004' }],
  [21614, { To: '+15005550009' }],
  [21211, { To: ' 14155550123' }],
  [21603, { From: '' }],
  [21212, { From: 'not a number' }],
  [21606, { From: '+14155550199' }],
  [21602, { Body: '' }],
  [21617, { Body: 'x'.repeat(1601) }],
  [20001, { ValidityPeriod: '36001' }],
])('refuses with %i and delivers nothing (case %#)', async (code, fields) => {
  const before = sandbox.inbox.all();
  expect(await post(form(fields))).toMatchObject([400, { code, status: 400 }]);
  expect(sandbox.inbox.all()).toEqual(before);
});

it.each([{ authToken: 'wrong' }, { accountSid: `AC${'0'.repeat(32)}` }])(
  'refuses the credentials %j',
  async (account) => {
    expect(await post(form(), account)).toMatchObject([401, { code: 20003 }]);
  },
);

it('does not read JSON', async () => {
  const json = JSON.stringify(Object.fromEntries(form()));
  const reply = await post(json, {}, { 'content-type': 'application/json' });
  expect(reply).toMatchObject([400, { code: 21604 }]);
});

it.each([
  ['a', 160, 1],
  ['a', 161, 2],
  ['€', 81, 2],
  ['あ', 70, 1],
  ['あ', 71, 2],
])('counts %s × %i as %i segments', (character, times, segments) => {
  expect(countSegments(character.repeat(times))).toBe(segments);
});
