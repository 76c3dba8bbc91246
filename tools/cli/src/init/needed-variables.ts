import {
  appVariable,
  type ConfigFile,
  needsSecret,
  PROVIDER_SECRETS,
  PROVIDERS,
} from '@postern/config';
import { freshSecret, freshWebhookSecret } from '../dev/secrets';
import { type Service, SERVICES } from '../services';

export interface Needed {
  name: string;
  /** These services hold one and the same value. */
  holders: readonly Service[];
  comment: string;
  /** Absent for a value that only the operator knows. */
  make?: () => string;
}

/** The secrets that this config calls for, and who may hold each. */
export function* neededVariables({ apps, webhooks }: ConfigFile): Generator<Needed> {
  const fresh = (
    name: string,
    holders: readonly Service[],
    comment: string,
    make = freshSecret,
  ): Needed => ({ name, holders, comment, make });
  const blank = (name: string, holder: Service, comment: string): Needed => ({
    name,
    holders: [holder],
    comment,
  });

  for (const service of SERVICES) {
    yield blank(
      'DATABASE_URL',
      service,
      'Such as postgres://USER:PASSWORD@HOST/postern. Compose sets its own.',
    );
    yield fresh(
      'ENCRYPTION_KEY',
      [service],
      'Keep a copy: what is stored cannot be read without it.',
    );
  }
  yield fresh(
    'INTERNAL_API_KEY',
    SERVICES,
    'What the services show each other; the same in all three.',
  );
  yield fresh('ADMIN_API_KEY', SERVICES, 'Opens the admin API to the CLI; the same in all three.');

  for (const app of apps.all) {
    yield fresh(
      appVariable('IDP_CLIENT_SECRET', app),
      SERVICES,
      "Encrypts the app's payloads; the same in all three.",
    );
    if (app.tokens.algorithm === 'HS256') {
      yield fresh(appVariable('JWT_SECRET', app), ['gateway'], "Signs the app's access tokens.");
    }
    for (const provider of PROVIDERS.filter((name) => needsSecret(name, app.providers[name]))) {
      yield blank(
        appVariable(PROVIDER_SECRETS[provider], app),
        'identity',
        "From the provider's console, on one line.",
      );
    }
  }
  for (const webhook of webhooks) {
    yield fresh(
      appVariable('WEBHOOK_SECRET', webhook),
      ['gateway', 'identity'],
      "Signs the webhook's messages. Give it to the receiver.",
      freshWebhookSecret,
    );
  }

  const methods = new Set(apps.all.flatMap((app) => app.methods));
  if (methods.has('email') || methods.has('password')) {
    yield blank('SMTP_URL', 'identity', 'Such as smtps://USER:PASSWORD@mail.example.com.');
    yield blank('MAIL_FROM', 'identity', 'A bare address, such as sign-in@example.com.');
  }
  if (methods.has('sms')) {
    yield blank('TWILIO_ACCOUNT_SID', 'identity', 'AC and 32 hex digits.');
    yield blank('TWILIO_AUTH_TOKEN', 'identity', "The account's auth token.");
    yield blank('TWILIO_FROM', 'identity', 'The sending number, or a messaging service SID.');
  }
}
