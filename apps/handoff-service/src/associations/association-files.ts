import type { androidFileSchema, AppConfig, appleFileSchema } from '@postern/config';
import type { z } from 'zod';

/**
 * Every path of a sign-in, on the gateway's and the identity service's hosts. If iOS gave one of
 * them to the app, the flow would leave the browser that holds its cookies.
 */
const BROWSER_PATHS = [
  '/auth/*',
  '/idp/*',
  '/v3/*/authorize',
  '/v1/auth/*',
  '/api/v1/auth/*',
  '/api/v1/session/*',
  '/session/*',
  '/login',
  '/login/*',
  '/logout',
  '/signup',
  '/account',
  '/account/*',
  '/password/*',
  '/email/*',
];

/** The first match wins, so exclusions come first. `appID` and `paths` are for iOS 12 and earlier. */
export function appleFile(apps: readonly AppConfig[]): z.output<typeof appleFileSchema> {
  const details = apps.flatMap(({ ios }) =>
    (ios?.app_ids ?? []).map((appID) => ({
      appID,
      appIDs: [appID],
      paths: [...BROWSER_PATHS.map((path) => `NOT ${path}`), ...(ios?.paths ?? [])],
      components: [
        ...BROWSER_PATHS.map((path) => ({ '/': path, exclude: true })),
        ...(ios?.paths ?? []).map((path) => ({ '/': path })),
      ],
    })),
  );
  return {
    applinks: { apps: [], details },
    webcredentials: { apps: details.map(({ appID }) => appID) },
  };
}

export function androidFile(apps: readonly AppConfig[]): z.output<typeof androidFileSchema> {
  const relation = [
    'delegate_permission/common.handle_all_urls',
    'delegate_permission/common.get_login_creds',
  ];
  return apps.flatMap(({ android }) =>
    android ? { relation, target: { namespace: 'android_app', ...android } } : [],
  );
}
