import { type ConfigFileInput, loadConfigFile, type ProviderName } from '@postern/config';
import { testEnvironment } from '@postern/testing';
import { judgeUnlink } from './sign-in-methods';

const providers = {
  google: { client_id: 'web' },
  apple: { client_id: 'web', team_id: 'TEAM000001', key_id: 'KEY0000001' },
};
const appsWith = (methods: ConfigFileInput['apps'][string]['methods']) =>
  loadConfigFile(
    testEnvironment({ apps: { notes: { methods, providers, sms_countries: ['US'] } } })
      .POSTERN_CONFIG,
    false,
  ).apps;
const [ALL, SMS, EMAIL] = [
  appsWith(['email', 'sms', 'password']),
  appsWith(['sms']),
  appsWith(['email']),
];

const mail = { email: 'ada@example.com', email_verified: true };
const relay = { email: 'x1@privaterelay.appleid.com', email_verified: true };
const phone = { phone: '+12025550123' };
const password = { email: mail.email, hasPassword: true };

// The first link is the one that goes.
it.each([
  ['nothing else', {}, ['google'], ALL, 'last_method'],
  ['another provider', {}, ['google', 'apple'], ALL, 'allowed'],
  ['another account at the provider', {}, ['google', 'google'], ALL, 'allowed'],
  ['a provider that no app offers', {}, ['google', 'line'], ALL, 'last_method'],
  ['a verified email', mail, ['google'], ALL, 'allowed'],
  ['an email that no app takes', mail, ['google'], SMS, 'last_method'],
  ['an unverified email', { email: mail.email }, ['google'], ALL, 'last_method'],
  ['a phone', phone, ['google'], ALL, 'allowed'],
  ['a phone that no app takes', phone, ['google'], EMAIL, 'last_method'],
  ['a password', password, ['google'], ALL, 'allowed'],
  ['a password that no app takes', password, ['google'], EMAIL, 'last_method'],
  ['a relay address that goes with the link', relay, ['apple'], ALL, 'last_method'],
  ['a relay address whose link went earlier', relay, ['google'], ALL, 'last_method'],
  [
    "a relay address on Apple's other domain",
    { ...relay, email: 'x1@private.icloud.com' },
    ['apple'],
    ALL,
    'last_method',
  ],
  ['a relay address and its link', relay, ['google', 'apple'], ALL, 'allowed'],
])('judgeUnlink with %s', (_title, facts, names, apps, verdict) => {
  const { hasPassword, ...identity } = {
    email: null,
    email_verified: false,
    phone: null,
    hasPassword: false,
    ...facts,
  };
  const links = names.map((name, index) => ({
    provider: name as ProviderName,
    subject: String(index),
    ulk: 'ada',
    email: null,
  }));
  expect(judgeUnlink({ identity, hasPassword, links }, links[0], apps)).toBe(verdict);
});
