import { Field, Heading, Notice, type Page } from '@postern/page-shell';
import type { JSX } from 'preact';
import { PasswordLoginForm } from '../passwords/password.pages';
import { ProviderButtons } from '../social/provider-buttons';
import type { Visit } from './visit';

interface LoginState {
  /** What was typed, so that a mistake does not lose it. */
  identifier?: string;
  fieldError?: string;
  error?: string;
}

export function loginPage(visit: Visit, state: LoginState = {}): Page {
  const title = `Sign in to ${visit.app.name}`;
  const { methods } = visit.app;
  const byCode = methods.includes('email') || methods.includes('sms');
  const byPassword = methods.includes('password');
  return visit.page(
    title,
    <>
      <Heading title={title}>
        {byCode && visit.app.provisioning !== 'existing'
          ? 'New here? This also creates your account.'
          : 'Welcome back.'}
      </Heading>
      <Notice tone="error">{state.error}</Notice>
      {byCode && <CodeForm visit={visit} state={state} />}
      {!byCode && byPassword && <PasswordLoginForm visit={visit} state={{}} />}
      <ProviderButtons visit={visit} divided={byCode || byPassword} />
    </>,
  );
}

function CodeForm({ visit, state }: { visit: Visit; state: LoginState }): JSX.Element {
  const [email, sms] = [visit.app.methods.includes('email'), visit.app.methods.includes('sms')];

  const label = email && sms ? 'Email or phone number' : email ? 'Email' : 'Phone number';
  // Never type="email": browsers refuse, or rewrite, addresses that Postern can read.
  return (
    <form method="post" action={visit.link('/login')}>
      <Field
        name="identifier"
        label={label}
        value={state.identifier}
        error={state.fieldError}
        autocomplete={email ? 'username' : 'tel'}
        inputmode={email ? 'email' : 'tel'}
        autofocus
      />
      <button class="button primary">Send me a code</button>
      {visit.app.methods.includes('password') && (
        <div class="links">
          <a href={visit.link('/login/password')}>Use a password</a>
          <a href={visit.link('/signup')}>Create an account</a>
        </div>
      )}
    </form>
  );
}
