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
      <div class="actions">
        <button
          id="way-password"
          class="button small"
          disabled={Boolean(noCode)}
          hidden={!app.methods.includes('password')}
        >
          Use a password
        </button>
        <button
          id="way-guest"
          class="button small"
          disabled={Boolean(noCode)}
          hidden={!app.methods.includes('guest')}
        >
          Look around as a guest
        </button>
      </div>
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

export function PasswordView(): JSX.Element {
  return (
    <section data-view="password" hidden>
      <div class="heading">
        <h2>Use a password</h2>
        <p>New here? Choose one of at least 8 characters, and register.</p>
      </div>
      <form id="enter-password">
        <Field name="email" label="Email address" type="email" autocomplete="username" />
        <Field name="password" label="Password" type="password" autocomplete="current-password" />
        <button class="button primary">Sign in</button>
        <button id="register" type="button" class="button">
          Register
        </button>
      </form>
      <StartOver>
        <button id="forgot" class="link">
          Forgot your password?
        </button>
      </StartOver>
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

function StartOver({ children }: { children?: JSX.Element }): JSX.Element {
  return (
    <div class="links">
      {children}
      <button class="link" data-start-over>
        Start over
      </button>
    </div>
  );
}
