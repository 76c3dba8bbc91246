import { isPosternError, type ListedSession, type Session } from '@postern/client';
import { DEMO_CALL, WAY_NAMES } from '../demo-settings';
import { currentClient, find, home, on, savedWay, settings, show, tell } from './page.browser';

const timeOf = (date: string | number): string =>
  new Date(date).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** Runs a step, then shows the session, or returns to sign-in if there is none or it has ended. */
export async function showSession(step?: () => Promise<unknown>): Promise<void> {
  try {
    await step?.();
    const session = await currentClient().getSession();
    if (session) await render(session);
    else forgetSession(savedWay.get() && 'The session has ended.');
  } catch (error) {
    if (!isPosternError(error) || error.status !== 401) throw error;
    forgetSession(error.message);
  }
}

function forgetSession(reason?: string): void {
  savedWay.set();
  show('sign-in');
  if (reason) tell('status', reason);
}

async function render({ user: stored }: Session): Promise<void> {
  const client = currentClient();
  // A guest may call neither.
  const guest = stored.role === 'guest';
  const [user, sessions] = guest
    ? [stored, []]
    : await Promise.all([client.getUser(), client.listSessions()]);
  const { access_token: token, expires_at } = (await client.getSession()) ?? {};
  const who = user.email ?? user.phone ?? user.username;
  find('#who').textContent = who;
  find('#initial').textContent = /\p{L}/u.exec(who)?.[0].toUpperCase() ?? '#';
  find('#refresh').hidden = !token;
  find('#upgrade').hidden = !guest;
  find('#sessions-title').hidden = find('#sessions').hidden = guest;
  find('#call-reply').hidden = true;
  listFacts('#user-facts', {
    Username: user.username,
    Role: user.role,
    'Id in this app': user.id,
    'ULK, in every app': user.ulk,
  });
  const way = savedWay.get();
  listFacts('#session-facts', {
    'Signed in by': way ? WAY_NAMES[way] : null,
    ...(token && expires_at
      ? { 'Access token': `…${token.slice(-16)}`, Expires: timeOf(expires_at) }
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
  on(find('button', row), () => showSession(() => currentClient().endSession(id)));
  return row;
}

async function signOut(): Promise<void> {
  const { revoked } = await currentClient().signOut();
  forgetSession(
    revoked
      ? 'You are signed out of this app.'
      : 'You are signed out here. The gateway will be told once it answers.',
  );
}

/** The identity service's own session, which all apps on this device share. */
async function signOutOfDevice(): Promise<void> {
  const response = await fetch(`${settings.identityUrl}/api/v1/auth/logout`, {
    method: 'POST',
    credentials: 'include',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ client_id: settings.clientId }),
  });
  const reply = (await response.json()) as { redirect_url?: string | null; detail?: string };
  if (!response.ok) throw new Error(reply.detail);
  const landing = new URL(reply.redirect_url ?? home);
  landing.searchParams.set('logout', 'true');
  location.assign(landing);
}

async function callApi(): Promise<void> {
  const response = await currentClient().fetch(DEMO_CALL);
  if (response.status === 401) return showSession();
  const textContent = `${response.status} ${JSON.stringify(await response.json(), null, 2)}`;
  Object.assign(find('#call-reply'), { textContent, hidden: false });
}

export function wireSession(): void {
  on(find('#refresh'), async () => {
    let news = '';
    await showSession(async () => {
      if (await currentClient().refreshSession())
        news = 'Both tokens are new, and the old refresh token is retired.';
    });
    // Only once the new tokens are on the page.
    if (news) tell('status', news);
  });
  on(find('#upgrade'), () => {
    show('sign-in');
    tell('status', 'Sign in with a new address, and you keep the guest’s id.');
  });
  on(find('#call-api'), callApi);
  on(find('#sign-out'), signOut);
  on(find('#sign-out-device'), async () => {
    await signOut();
    await signOutOfDevice();
  });
}
