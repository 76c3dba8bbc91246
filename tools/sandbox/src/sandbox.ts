import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import { isLoopback, type TwilioSettings } from '@postern/config';
import { fastify } from 'fastify';
import { addDemoRoutes, type DemoOptions } from './demo/demo.routes';
import { Inbox, type ReceivedMessage } from './inbox/inbox';
import { addInboxRoutes } from './inbox/inbox.routes';
import { MailServer } from './mail/mail-server';
import { type ProviderOptions, Providers } from './providers/providers';
import { TEST_SENDER } from './sms/twilio-rules';
import { addTwilioRoutes } from './sms/twilio.routes';
import { addCallsRoutes } from './upstream/calls.routes';

export interface SandboxOptions {
  /** Any free one by default. */
  port?: number;
  /** Serves the demo page at `/`. */
  demo?: DemoOptions;
  /** Registers the apps with the providers' stand-ins. The default is the demo page's apps. */
  providers?: ProviderOptions;
  onMessage?: (message: ReceivedMessage) => void;
}

export interface Sandbox {
  url: string;
  smtpUrl: string;
  twilio: TwilioSettings;
  /** The variables that point the identity service at this sandbox. */
  env: Record<string, string>;
  inbox: Inbox;
  providers: Pick<Providers, 'token' | 'fail' | 'revoked' | 'appleNotification'>;
  stopSmtp(): Promise<void>;
  startSmtp(): Promise<void>;
  close(): Promise<void>;
}

/** Plays the outside world on loopback, over the real protocols. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const inbox = new Inbox(options.onMessage);
  const mail = new MailServer(inbox);
  const providers = new Providers(options.providers ?? options.demo);
  const account = {
    accountSid: `AC${randomBytes(16).toString('hex')}`,
    authToken: randomBytes(16).toString('hex'),
  };

  const http = fastify({ forceCloseConnections: true });
  const urlAt = (host: string): string =>
    `http://${host}:${(http.server.address() as AddressInfo).port}`;
  http.addHook('onRequest', (request, reply, done) => {
    reply.header('cache-control', 'no-store');
    // A site that points its own name at 127.0.0.1 could otherwise read the codes in the inbox.
    const asked = `http://${request.host}`;
    if (URL.canParse(asked) && isLoopback(new URL(asked))) done();
    else reply.code(403).send('The sandbox answers at localhost only.');
  });
  http.addContentTypeParser(
    'application/x-www-form-urlencoded',
    { parseAs: 'string' },
    (_request, body, done) => {
      done(null, new URLSearchParams(body as string));
    },
  );
  providers.addRoutes(http);
  addTwilioRoutes(http, inbox, account);
  addInboxRoutes(http, inbox);
  addCallsRoutes(http);
  if (options.demo) addDemoRoutes(http, inbox, options.demo, () => urlAt('localhost'));

  const close = async (): Promise<void> => {
    await Promise.all([http.close(), mail.stop()]);
  };
  try {
    await http.listen({ host: '127.0.0.1', port: options.port ?? 0 });
    await mail.start();
  } catch (error) {
    await close();
    throw error;
  }

  const twilio = { ...account, apiUrl: urlAt('127.0.0.1'), from: TEST_SENDER };
  return {
    url: urlAt('localhost'),
    smtpUrl: mail.url,
    twilio,
    env: {
      SMTP_URL: mail.url,
      MAIL_FROM: 'sign-in@postern.test',
      TWILIO_API_URL: twilio.apiUrl,
      TWILIO_ACCOUNT_SID: twilio.accountSid,
      TWILIO_AUTH_TOKEN: twilio.authToken,
      TWILIO_FROM: twilio.from,
      ...providers.envFor(urlAt),
    },
    inbox,
    providers,
    stopSmtp: () => mail.stop(),
    startSmtp: () => mail.start(),
    close,
  };
}
