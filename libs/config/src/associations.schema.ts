import { z } from 'zod';

// The files that tie a host to its mobile apps. The handoff service writes them; the gateway serves them too.

export const APPLE_ASSOCIATION_PATH = '/.well-known/apple-app-site-association';
export const ANDROID_ASSOCIATION_PATH = '/.well-known/assetlinks.json';

const ids = z.array(z.string());

export const appleFileSchema = z
  .object({
    applinks: z.object({
      apps: ids,
      details: z.array(
        z.object({
          appID: z.string(),
          appIDs: ids,
          paths: z.array(z.string()),
          components: z.array(z.object({ '/': z.string(), exclude: z.boolean().optional() })),
        }),
      ),
    }),
    webcredentials: z.object({ apps: ids }),
  })
  .meta({ title: 'AppleAppSiteAssociation' });

export const androidFileSchema = z
  .array(
    z.object({
      relation: z.array(z.string()),
      target: z.object({
        namespace: z.string(),
        package_name: z.string(),
        sha256_cert_fingerprints: z.array(z.string()),
      }),
    }),
  )
  .meta({ title: 'AssetLinks' });
