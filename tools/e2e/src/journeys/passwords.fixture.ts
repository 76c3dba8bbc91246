import { eventually } from '@postern/testing';
import { deepLinkIn, Person, type RequestOptions, type Stack } from '../index';
import { ok } from './stack.fixture';

export const [OLD, NEW] = ['the first password', 'the second password'];

/** The password routes of a stack, as people use them. */
export function passwordsOn(stack: Stack) {
  const api = (path: string, app = 'notes') => `${stack.urls.gateway}/v3/${app}/${path}`;
  const mailsTo = (email: string, subject: RegExp) =>
    stack.sandbox.inbox.messagesTo(email).filter((mail) => subject.test(mail.subject));

  /** The latest such mail, once there are `count` of them. */
  async function mail(email: string, subject: RegExp, count = 1) {
    await eventually(() => expect(mailsTo(email, subject)).toHaveLength(count), {
      timeoutMs: 20_000,
    });
    const [message] = mailsTo(email, subject);
    const link = /http\S+/.exec(message.text)?.[0];
    return { ...message, link, token: link && new URL(link).searchParams.get('token') };
  }

  /** Fills in a hosted form of the sign-in that `start` begins, and follows it back to the gateway. */
  async function hosted(person: Person, start: string, path: string) {
    const { search } = new URL((await person.browse(start)).location);
    const form = { email: person.email, password: OLD };
    return person.browse((await person.browse(stack.urls.identity + path + search, form)).location);
  }

  return {
    api,
    mail,
    mailsTo,
    async register(person: Person, email = person.email) {
      const reply = await person.post(api('register'), { email, password: OLD });
      expect(reply).toMatchObject({ status: 201 });
      return reply.body;
    },
    logIn: (
      email: string,
      password: string,
      from = new Person(),
      app = 'notes',
      options?: RequestOptions,
    ) => from.post(api('login/password', app), { email, password }, options),
    async askForReset(email: string) {
      const earlier = mailsTo(email, /^Reset/).length;
      ok(await new Person().post(api('password/forgot'), { email }));
      return mail(email, /^Reset/, earlier + 1);
    },
    userOf: (session, app = 'notes') =>
      new Person().get(api('user', app), { bearer: session.access_token }),
    /** Leaves the person with the identity service's cookies and the gateway's. */
    async signUpInBrowser(person: Person) {
      const home = `${stack.urls.sandbox}/inbox`;
      const start = api(`authorize?return_to=${encodeURIComponent(home)}`);
      expect((await hosted(person, start, '/signup')).location).toBe(home);
    },
    deepLinkFor: async (person: Person, handoffUrl: string) =>
      deepLinkIn(await hosted(person, handoffUrl, '/login/password')),
  };
}

/** Waits until every queued mail and event has been delivered. */
export const queuesDrained = ({ database }) =>
  eventually(
    async () => expect(await database.query('SELECT name FROM identity_jobs.job')).toEqual([]),
    {
      timeoutMs: 60_000,
    },
  );
