// Better Auth, set up as its guide to performance advises.
//
// Not like for like, in its favour: it has no request log, metrics, audit log or rate limits; a
// cached session is not checked for revocation; its mail is plain text, and is sent from memory
// where Postern's is queued durably; a sign-in stays in one process; and its one-time token has no
// PKCE, signed result or page.
// In Postern's favour: get-session returns the user as JSON where /verify returns three headers;
// redeeming a one-time token loads the session, where the handoff service opens none; and one
// process has one main thread, where Postern's sign-in has two.
import { randomBytes } from 'node:crypto';
import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { toNodeHandler } from 'better-auth/node';
import { emailOTP } from 'better-auth/plugins/email-otp';
import { oneTimeToken } from 'better-auth/plugins/one-time-token';
import { createTransport } from 'nodemailer';
import { origin, pool, serve } from './serve.js';

const { SMTP_URL, POOL_SIZE } = process.env;

const mailer = createTransport(
  `${SMTP_URL}?pool=true&maxConnections=${POOL_SIZE}&maxMessages=1000000`,
);

const options = {
  baseURL: origin,
  secret: randomBytes(32).toString('base64url'),
  database: pool,
  // The smallest and fastest encoding, and long enough that no session falls back to the database.
  session: { cookieCache: { enabled: true, strategy: 'compact', maxAge: 3600 } },
  // Saves a DELETE with every look-up.
  verification: { disableCleanup: true },
  advanced: { database: { joins: true } },
  rateLimit: { enabled: false },
  logger: { disabled: true },
  telemetry: { enabled: false },
  plugins: [
    emailOTP({
      // Not awaited, as its documentation advises. A failure ends the process, and so the run.
      async sendVerificationOTP({ email, otp }) {
        void mailer.sendMail({
          from: 'sign-in@example.com',
          to: email,
          subject: 'Your code',
          text: `Your code is ${otp}.`,
        });
      },
    }),
    oneTimeToken({ disableSetSessionCookie: true }),
  ],
};

// These create the indexes that the guide lists, too.
await (await getMigrations(options)).runMigrations();
serve(toNodeHandler(betterAuth(options)));
