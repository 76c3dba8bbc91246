import { decodeJwt } from 'jose/jwt/decode';
import { WAY_NAMES } from '../demo-settings';
import { find, home, on, postern, savedSession, type Session, show, tell } from './page.browser';
import { type ListedSession, Refusal, type Tokens } from './postern-client.browser';

const timeOf = (date: string | number): string =>
  new Date(date).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const expiryOf = (tokens: Tokens): number => (decodeJwt(tokens.access_token).exp ?? 0) * 1000;

/** Runs a step with the saved session, or returns to sign-in if there is none or it has ended. */
async function withSession(step: (session: Session) => Promise<unknown>): Promise<void> {
  let session = savedSession.get();
  if (!session) {
    show('sign-in');
    return;
  }
  try {
    if (session.tokens && expiryOf(session.tokens) < Date.now()) session = await refresh(session);
    await step(session);
  } catch (error) {
    if (!(error instanceof Refusal) || error.problem.status !== 401) throw error;
    forgetSession(error.message);
  }
}

function forgetSession(reason: string): void {
  savedSession.set();
  show('sign-in');
  tell('status', reason);
}

async function refresh(session: Session): Promise<Session> {
  const { way, tokens, refreshKey = crypto.randomUUID() } = session;
  if (!tokens) return session;
  savedSession.set({ way, tokens, refreshKey });
  const { access_token, refresh_token } = await postern.refresh(tokens, refreshKey);
  const refreshed = { way, tokens: { access_token, refresh_token } };
  savedSession.set(refreshed);
  return refreshed;
}

export const showSession = (): Promise<void> => withSession(render);

async function render({ way, tokens }: Session): Promise<void> {
  const [user, sessions] = await Promise.all([postern.user(tokens), postern.sessions(tokens)]);
  const who = user.email ?? user.phone ?? user.username ?? '';
  find('#who').textContent = who;
  find('#initial').textContent = /\p{L}/u.exec(who)?.[0].toUpperCase() ?? '#';
  find('#refresh').hidden = !tokens;
  listFacts('#user-facts', {
    Username: user.username,
    Role: user.role,
    'Id in this app': user.id,
    'ULK, in every app': user.ulk,
  });
  listFacts('#session-facts', {
    'Signed in by': WAY_NAMES[way],
    ...(tokens
      ? {
          'Access token': `…${tokens.access_token.slice(-16)}`,
          Expires: timeOf(expiryOf(tokens)),
          'Refresh token': `…${tokens.refresh_token.slice(-16)}`,
        }
      : { Credential: 'An HttpOnly cookie, which this page cannot read' }),
  });
  find('#sessions').replaceChildren(...sessions.map(sessionRow));
  show('session');
}

function listFacts(selector: string, facts: Record<string, string | null>): void {
  const cell = (tag: string, textContent: string): HTMLElement =>
    Object.assign(document.createElement(tag), { textContent });
  find(selector).replaceChildren(
    ...Object.entries(facts).flatMap(([name, value]) => [
      cell('dt', name),
      cell('dd', value ?? '—'),
    ]),
  );
}

function sessionRow({ id, current, user_agent, created_at }: ListedSession): Node {
  const row = document.importNode((find('#session-row') as HTMLTemplateElement).content, true);
  const browser = /Firefox|Chrome|Safari/.exec(user_agent ?? '')?.[0];
  find('strong', row).textContent = browser ?? user_agent ?? 'Unknown device';
  find('.note', row).textContent = `Since ${timeOf(created_at)}`;
  find('.tag', row).hidden = !current;
  find('button', row).hidden = current;
  on(find('button', row), () =>
    withSession(async (session) => {
      await postern.endSession(id, session.tokens);
      await render(session);
    }),
  );
  return row;
}

async function signOut(): Promise<void> {
  await postern.signOut(savedSession.get()?.tokens);
  forgetSession('You are signed out of this app.');
}

export function wireSession(): void {
  on(find('#refresh'), () =>
    withSession(async (session) => {
      await render(await refresh(session));
      tell('status', 'Both tokens are new, and the old refresh token is retired.');
    }),
  );
  on(find('#sign-out'), signOut);
  on(find('#sign-out-device'), async () => {
    await signOut();
    const landing = new URL((await postern.signOutOfDevice()).redirect_url ?? home);
    landing.searchParams.set('logout', 'true');
    location.assign(landing);
  });
}
