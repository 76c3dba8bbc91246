import { isPosternError, type Provider, type Session } from '@postern/client';
import { DEMO_PATHS, type Way } from '../demo-settings';
import {
  cookiePostern,
  find,
  home,
  input,
  on,
  postern,
  savedHandoff,
  savedWay,
  settings,
  show,
  tell,
} from './page.browser';
import { showSession } from './session.browser';

let challengeId = '';
let signUp: { way: Way; signup_token: string } | undefined;

/** Every way that gives tokens ends here: with a session, or with the sign-up form. */
async function finish(way: Way, signIn: Promise<Session | null>): Promise<void> {
  try {
    if (await signIn) savedWay.set(way);
  } catch (error) {
    if (!isPosternError(error) || !error.signup) throw error;
    signUp = { way, signup_token: error.signup.signup_token };
    input('username').value = error.signup.prefill.username ?? '';
    show('sign-up');
    return;
  }
  await showSession();
}

/** Leaving the page is like a phone killing the app: the link finds a client that has just started. */
async function startHandoff(): Promise<void> {
  savedHandoff.set(settings.app);
  await postern
    .signInWithBrowser({
      returnTo: location.origin + DEMO_PATHS.phone,
      open: (url) => {
        location.assign(url);
        return Promise.resolve({ type: 'dismiss' });
      },
    })
    .catch((error: unknown) => {
      if (!isPosternError(error, 'cancelled')) throw error;
    });
}

export async function finishHandoff(link: URL): Promise<void> {
  const app = savedHandoff.get() ?? settings.app;
  savedHandoff.set();
  if (app === settings.app) return finish('phone', postern.finishSignIn(link.href));
  // All of the apps share this deep link, so the page may have opened as another.
  link.searchParams.set('app', app);
  location.replace(link);
}

export const finishPayload = (url: URL): Promise<void> =>
  finish('payload', postern.finishSignIn(url.href));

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
  await finish('native', postern.signInWithProvider({ provider: native as Provider, token }));
}

function wirePassword(): void {
  const form = find('#enter-password') as HTMLFormElement;
  const fields = (): { email: string; password: string } => ({
    email: input('email').value,
    password: input('password').value,
  });
  on(find('#way-password'), () => {
    form.reset();
    show('password');
  });
  on(form, () => finish('password', postern.signInWithPassword(fields())));
  on(
    find('#register'),
    () => form.reportValidity() && finish('password', postern.register(fields())),
  );
  on(find('#forgot'), async () => {
    if (!input('email').reportValidity()) return;
    await postern.forgotPassword({ email: input('email').value });
    tell('status', 'If that address has an account, a reset link is on its way to the inbox.');
  });
}

export function wireSignIn(): void {
  on(find('#send-code'), async () => {
    const identifier = input('identifier').value;
    challengeId = (await postern.sendCode({ identifier })).challenge_id;
    find('#sent-to').textContent = identifier;
    input('code').value = '';
    show('code');
  });
  on(find('#enter-code'), () =>
    finish(
      'code',
      postern.signInWithCode({ challenge_id: challengeId, code: input('code').value }),
    ),
  );
  on(find('[data-view=sign-up] form'), async () => {
    if (!signUp) return;
    const { way, signup_token } = signUp;
    const answers = {
      username: input('username').value,
      accept_terms: input('accept_terms').checked,
    };
    await finish(way, postern.signUp({ signup_token, ...answers }));
  });
  wirePassword();
  on(find('#way-guest'), () => finish('guest', postern.signInAsGuest()));
  on(find('#way-cookie'), async () => {
    location.assign(await cookiePostern.signInUrl({ returnTo: `${home}&via=cookie` }));
  });
  on(find('#way-payload'), async () => {
    location.assign(await postern.signInUrl());
  });
  on(find('#way-phone'), startHandoff);
  for (const button of document.querySelectorAll<HTMLElement>('[data-native]')) {
    on(button, () => signInNatively(button.dataset));
  }
  for (const button of document.querySelectorAll<HTMLElement>('[data-browser]')) {
    on(button, async () => {
      const provider = button.dataset.browser as Provider;
      location.assign(
        await cookiePostern.signInUrl({ returnTo: `${home}&via=provider`, provider }),
      );
    });
  }
  for (const button of document.querySelectorAll('[data-start-over]')) {
    on(button, () => {
      show('sign-in');
    });
  }
}
