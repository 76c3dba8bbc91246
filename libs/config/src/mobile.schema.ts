import { z } from 'zod';

export const iosSchema = z.strictObject({
  app_ids: z
    .array(
      z.string().regex(/^[A-Z0-9]{10}\.[\w.-]+$/, 'must be the team id, a dot and the bundle id'),
    )
    .min(1)
    .describe('Such as `ABCDE12345.com.example.notes`.'),
  paths: z
    .array(z.string().startsWith('/', 'must start with /'))
    .default(['/*'])
    .describe("The paths that open the app. Postern's own pages are always left to the browser."),
});

export const androidSchema = z.strictObject({
  package_name: z
    .string()
    .regex(/^[a-zA-Z]\w*(\.[a-zA-Z]\w*)+$/, 'must be like com.example.notes')
    .describe('The application id.'),
  sha256_cert_fingerprints: z
    .array(
      z
        .string()
        .toUpperCase()
        .regex(/^[0-9a-fA-F]{2}(:[0-9a-fA-F]{2}){31}$/, 'must be 32 hex pairs joined by colons'),
    )
    .min(1)
    .describe("Include Google Play's app-signing certificate."),
});
