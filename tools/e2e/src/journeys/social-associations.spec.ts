import { Person } from '../index';
import { ok, useStack } from './stack.fixture';

const APP_ID = 'ABCDE12345.com.example.notes';
const android = {
  package_name: 'com.example.notes',
  sha256_cert_fingerprints: [Array(32).fill('AB').join(':')],
};
const stack = useStack({
  config: (starter) => ({
    ...starter,
    apps: {
      ...starter.apps,
      notes: { ...starter.apps.notes, ios: { app_ids: [APP_ID] }, android },
    },
  }),
});
const get = async (url: string) => ok(await new Person().get(url));

it.each(['gateway', 'handoff'])(
  'the %s serves both files as JSON, with no redirect',
  async (service) => {
    expect(
      await get(`${stack.urls[service]}/.well-known/apple-app-site-association`),
    ).toMatchObject({
      applinks: { details: [{ appIDs: [APP_ID] }] },
      webcredentials: { apps: [APP_ID] },
    });
    expect(await get(`${stack.urls[service]}/.well-known/assetlinks.json`)).toEqual([
      {
        relation: expect.arrayContaining(['delegate_permission/common.handle_all_urls']),
        target: { namespace: 'android_app', ...android },
      },
    ]);
  },
);

it.each(['gateway', 'identity', 'handoff'])(
  'iOS leaves every page of the %s in the browser',
  async (service) => {
    const { applinks } = await get(`${stack.urls.gateway}/.well-known/apple-app-site-association`);
    const [{ components, paths: legacy }] = applinks['details'];
    const opensApp = (path: string) =>
      !components.find((rule) => new RegExp(`^${rule['/'].replaceAll('*', '.*')}$`).test(path))
        .exclude;

    const { paths } = await get(`${stack.urls[service]}/openapi.json`);
    const pages = Object.keys(paths).filter((path) =>
      Object.values(paths[path]).some(
        ({ responses }) =>
          responses[200]?.content?.['text/html'] ?? responses[302] ?? responses[303],
      ),
    );
    expect(pages.length).toBeGreaterThan(3);
    expect(pages.filter(opensApp)).toEqual([]);
    expect(opensApp('/notes/1')).toBe(true);
    expect(legacy).toEqual(components.map((rule) => (rule.exclude ? 'NOT ' : '') + rule['/']));
  },
);
