import { z } from 'zod';

export const PROVIDERS = ['google', 'apple', 'line', 'facebook'] as const;
export type ProviderName = (typeof PROVIDERS)[number];

// YAML reads an unquoted id as a number, and a long one loses digits.
const id = z
  .string({ error: 'must be text: put a numeric id in quotes' })
  .regex(/^[\w.-]+$/, 'may hold letters, digits, dots, dashes and underscores');
const appleId = z.string().regex(/^[A-Z0-9]{10}$/, 'must be ten capitals and digits');

const client = z.strictObject({
  client_id: id
    .optional()
    .describe('The client whose secret Postern holds. It adds the button to the hosted pages.'),
  native_client_ids: z
    .array(id)
    .default([])
    .describe("Other clients whose tokens are this app's, such as iOS and Android."),
  allow_missing_nonce: z
    .boolean()
    .default(false)
    .describe(
      'Accept a token that has a nonce from a request that sends none, for an SDK that hides its own.',
    ),
});

const hasClient = [
  ({ client_id, native_client_ids }: z.output<typeof client>): boolean =>
    client_id !== undefined || native_client_ids.length > 0,
  'needs a client_id or native_client_ids',
] as const;

export const providersSchema = z.strictObject({
  google: client
    .extend({
      trust_email_verified: z
        .boolean()
        .default(false)
        .describe(
          "Link by any address that Google marks verified, and not only Gmail's and Workspace's.",
        ),
    })
    .refine(...hasClient)
    .optional()
    .describe('Sign-in with Google.'),
  apple: client
    .extend({
      team_id: appleId.describe('The developer team.'),
      key_id: appleId.describe('The id of the key in `APPLE_PRIVATE_KEY_{APP}`.'),
    })
    .refine(...hasClient)
    .optional()
    .describe('Sign-in with Apple.'),
  line: client
    .refine(...hasClient)
    .optional()
    .describe('Sign-in with LINE.'),
  facebook: client
    .extend({
      graph_version: z
        .string()
        .regex(/^v\d+\.\d+$/, 'must be like v24.0')
        .default('v24.0')
        .describe('The Graph API version.'),
    })
    .refine(...hasClient)
    .optional()
    .describe('Sign-in with Facebook.'),
});

export type ProviderSettings<Name extends ProviderName = ProviderName> = NonNullable<
  z.output<typeof providersSchema>[Name]
>;

export const PROVIDER_SECRETS = {
  google: 'GOOGLE_CLIENT_SECRET',
  apple: 'APPLE_PRIVATE_KEY',
  line: 'LINE_CHANNEL_SECRET',
  facebook: 'FACEBOOK_APP_SECRET',
} as const;

/** Apple's key serves every client of the team; the others' secrets belong to `client_id` alone. */
export function needsSecret(name: ProviderName, settings: ProviderSettings | undefined): boolean {
  return settings !== undefined && (name === 'apple' || settings.client_id !== undefined);
}

export function providerCallbackPath(name: string): string {
  return `/v1/auth/${name}/callback`;
}
