import type { AppConfig } from '@postern/config';
import { Field, Notice, SignupForm } from '@postern/page-shell';
import type { JSX } from 'preact';
import { type Way, WAY_NAMES } from './demo-settings';
import { missingSetting } from './missing-setting';
import { ProviderRows } from './providers.view';

const REDIRECTS: [Way, string][] = [
  ['cookie', 'Sign in on Postern’s page and return with an HttpOnly cookie.'],
  ['payload', 'Pick an account, then trade the one-use payload for tokens.'],
  ['phone', 'Open the handoff with PKCE and exchange the deep link’s token.'],
];

export function SignInView({
  app,
  sandboxUrl,
}: {
  app: AppConfig;
  sandboxUrl: string;
}): JSX.Element {
  const noCode = missingSetting('code', app, sandboxUrl);
  return (
    <section data-view="sign-in" hidden>
      <h2>Sign in to {app.name}</h2>
      <Notice tone="info">{noCode}</Notice>
      <form id="send-code" class="inline" hidden={Boolean(noCode)}>
        <Field name="identifier" label="Email or phone number" autocomplete="username" />
        <button class="button primary">Send code</button>
      </form>
      <ProviderRows app={app} disabled={Boolean(noCode)} />
      <p class="divider note">or leave this page and come back</p>
      <div class="rows">
        {REDIRECTS.map(([way, description]) => {
          const missing = missingSetting(way, app, sandboxUrl);
          return (
            <button class="row" id={`way-${way}`} disabled={Boolean(missing)}>
              <span class="text">
                <strong>{WAY_NAMES[way]}</strong>
                <span class="note">{missing ?? description}</span>
              </span>
            </button>
          );
        })}
      </div>
      <p class="note">
        These three may ask for a code:{' '}
        <a href="/inbox" target="_blank">
          open the inbox in another tab
        </a>
        , or read it in your terminal.
      </p>
    </section>
  );
}

export function CodeView(): JSX.Element {
  return (
    <section data-view="code" hidden>
      <div class="heading">
        <h2>Enter your code</h2>
        <p>
          It was sent to <strong id="sent-to" />, so it is in the inbox.
        </p>
      </div>
      <form id="enter-code">
        <Field
          name="code"
          label="Six-digit code"
          class="code"
          inputmode="numeric"
          autocomplete="one-time-code"
        />
        <button class="button primary">Sign in</button>
      </form>
      <StartOver />
    </section>
  );
}

export function SignUpView({ app }: { app: AppConfig }): JSX.Element {
  return (
    <section data-view="sign-up" hidden>
      <div class="heading">
        <h2>Create your {app.name} account</h2>
        <p>Postern knows who you are, and this app asks new people to sign up.</p>
      </div>
      <SignupForm brand={app} />
      <StartOver />
    </section>
  );
}

function StartOver(): JSX.Element {
  return (
    <div class="links">
      <button class="link" data-start-over>
        Start over
      </button>
    </div>
  );
}
