import { fileOf } from './config.fixture';
import { loadConfigFile, originStanding } from './index';

const file = fileOf({
  apps: {
    notes: { origins: ['https://notes.test', 'https://both.test'] },
    calls: { origins: ['http://localhost:3000', 'https://both.test'] },
  },
});
const { apps } = loadConfigFile(file, false);
const config = { apps, corsOrigins: ['https://listed.test', 'http://localhost:*'] };

it.each([
  // The origin, then its standing for notes, for calls, and with no app named.
  ['https://notes.test', 'own', 'foreign', 'own'],
  ['https://both.test', 'own', 'own', 'own'],
  ['http://localhost:3000', 'foreign', 'own', 'own'],
  ['http://localhost:5173', 'listed', 'listed', 'listed'],
  ['http://localhost', 'listed', 'listed', 'listed'],
  ['https://listed.test', 'listed', 'listed', 'listed'],
])('finds %s %s, %s and %s', (origin, ...standings) => {
  const asked = [apps.byKey('notes'), apps.byKey('calls'), undefined];
  expect(asked.map((app) => originStanding(config, origin, app))).toEqual(standings);
});

it.each([
  'null',
  '',
  'http://notes.test',
  'https://notes.test:8443',
  'https://notes.test.evil.test',
  'https://sub.notes.test',
  'https://listed.test:8443',
  'https://localhost:5173',
  'http://localhost.evil.test:5173',
  'http://localhost:5173.evil.test',
])('finds %j foreign', (origin) => {
  expect(originStanding(config, origin, apps.default)).toBe('foreign');
  expect(originStanding(config, origin)).toBe('foreign');
});
