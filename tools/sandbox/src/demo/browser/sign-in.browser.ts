import { DEMO_PATHS, type Way } from '../demo-settings';
import {
  find,
  home,
  input,
  on,
  postern,
  savedHandoff,
  savedSession,
  settings,
  show,
  tell,
} from './page.browser';
import { Refusal, type Tokens } from './postern-client.browser';
import { showSession } from './session.browser';

let challengeId = '';
let signUp: { way: Way; token: string } | undefined;

/** Every way that gives tokens ends here: with a session, or with the sign-up form. */
async function finish(way: Way, reply: Promise<Tokens>): Promise<void> {
  try {
    const { access_token, refresh_token } = await reply;
    savedSession.set({ way, tokens: { access_token, refresh_token } });
  } catch (error) {
    if (!(error instanceof Refusal) || !error.problem.signup_token) throw error;
    signUp = { way, token: error.problem.signup_token };
    input('username').value = error.problem.prefill?.username ?? '';
    show('sign-up');
    return;
  }
  await showSession();
}

const base64Url = (bytes: Uint8Array): string =>
  btoa(String.fromCharCode(...bytes))
    .replace(/\+/g, '-')
    .replace(/\//g, '_')
    .replace(/=/g, '');
const randomText = (): string => base64Url(crypto.getRandomValues(new Uint8Array(32)));

async function startHandoff(): Promise<void> {
  const [state, verifier] = [randomText(), randomText()];
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(verifier));
  savedHandoff.set({ app: settings.app, state, verifier });
  const deepLink = location.origin + DEMO_PATHS.phone;
  location.assign(postern.handoffUrl(deepLink, state, base64Url(new Uint8Array(digest))));
}

export async function finishHandoff(link: URL): Promise<void> {
  const begun = savedHandoff.get();
  if (begun?.state !== link.searchParams.get('state')) {
    throw new Error('This link answers a sign-in that was not begun in this tab.');
  }
  if (begun.app !== settings.app) {
    // All of the apps share this deep link, so the page may have opened as another.
    link.searchParams.set('app', begun.app);
    location.replace(link);
    return;
  }
  savedHandoff.set();
  const ott = link.searchParams.get('ott') ?? '';
  await finish('phone', postern.exchange(ott, begun.state, begun.verifier));
}

export async function finishPayload(result: URLSearchParams): Promise<void> {
  const payload = result.get('payload');
  if (result.get('action') === 'unauthorized') location.replace(postern.identityUrl('/login'));
  else if (payload) await finish('payload', postern.authenticate(payload));
  else await showSession();
}

export function useCode(code: string): void {
  if (find('[data-view=code]').hidden) {
    tell('status', 'A code works only in the form that asked for it.');
    return;
  }
  input('code').value = code;
  find('#enter-code button').click();
}

/** The stand-in plays the provider's SDK, which hands the app a token. */
async function signInNatively({ native = '', tokenUrl = '', claims }: DOMStringMap): Promise<void> {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(tokenUrl, { method: 'POST', headers, body: claims });
  if (!response.ok) throw new Error(`The stand-in gave no token (status ${response.status}).`);
  const { token } = (await response.json()) as { token: string };
  await finish('native', postern.signInWithProvider(native, token));
}

export function wireSignIn(): void {
  on(find('#send-code'), async () => {
    const identifier = input('identifier').value;
    challengeId = (await postern.sendCode(identifier)).challenge_id;
    find('#sent-to').textContent = identifier;
    input('code').value = '';
    show('code');
  });
  on(find('#enter-code'), () =>
    finish('code', postern.signInWithCode(challengeId, input('code').value)),
  );
  on(find('[data-view=sign-up] form'), async () => {
    if (!signUp) return;
    const accepted = input('accept_terms').checked;
    await finish(signUp.way, postern.signUp(signUp.token, input('username').value, accepted));
  });
  on(find('#way-cookie'), () => {
    location.assign(postern.authorizeUrl(`${home}&via=cookie`));
  });
  on(find('#way-payload'), () => {
    location.assign(postern.identityUrl('/session/check'));
  });
  on(find('#way-phone'), startHandoff);
  for (const button of document.querySelectorAll<HTMLElement>('[data-native]')) {
    on(button, () => signInNatively(button.dataset));
  }
  for (const button of document.querySelectorAll<HTMLElement>('[data-browser]')) {
    on(button, () => {
      location.assign(postern.authorizeUrl(`${home}&via=provider`, button.dataset.browser));
    });
  }
  for (const button of document.querySelectorAll('[data-start-over]')) {
    on(button, () => {
      show('sign-in');
    });
  }
}
