import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import type { TwilioSettings } from '@postern/config';
import { fastify } from 'fastify';
import { Inbox, type ReceivedMessage } from './inbox/inbox';
import { addInboxRoutes } from './inbox/inbox.routes';
import { MailServer } from './mail/mail-server';
import { TEST_SENDER } from './sms/twilio-rules';
import { addTwilioRoutes } from './sms/twilio.routes';

export interface SandboxOptions {
  /** Ports default to 0, which takes any free one. */
  port?: number;
  smtpPort?: number;
  onMessage?: (message: ReceivedMessage) => void;
}

export interface Sandbox {
  url: string;
  smtpUrl: string;
  twilio: TwilioSettings;
  /** The variables that point the identity service at this sandbox. */
  env: Record<string, string>;
  inbox: Inbox;
  stopSmtp(): Promise<void>;
  startSmtp(): Promise<void>;
  close(): Promise<void>;
}

/** Plays the outside world on loopback, over the real protocols. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const inbox = new Inbox(options.onMessage);
  const mail = new MailServer(inbox, options.smtpPort ?? 0);
  const account = {
    accountSid: `AC${randomBytes(16).toString('hex')}`,
    authToken: randomBytes(16).toString('hex'),
  };

  const http = fastify({ forceCloseConnections: true });
  addTwilioRoutes(http, inbox, account);
  addInboxRoutes(http, inbox);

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

  const { port } = http.server.address() as AddressInfo;
  const twilio = { ...account, apiUrl: `http://127.0.0.1:${port}`, from: TEST_SENDER };
  return {
    url: `http://localhost:${port}`,
    smtpUrl: mail.url,
    twilio,
    env: {
      SMTP_URL: mail.url,
      MAIL_FROM: 'sign-in@postern.test',
      TWILIO_API_URL: twilio.apiUrl,
      TWILIO_ACCOUNT_SID: twilio.accountSid,
      TWILIO_AUTH_TOKEN: twilio.authToken,
      TWILIO_FROM: twilio.from,
    },
    inbox,
    stopSmtp: () => mail.stop(),
    startSmtp: () => mail.start(),
    close,
  };
}
