import { Field, Heading, Notice, type Page } from '@postern/page-shell';
import type { JSX } from 'preact';
import type { Visit } from './visit';

interface LoginState {
  /** What was typed, so that a mistake does not lose it. */
  identifier?: string;
  fieldError?: string;
  error?: string;
}

export function loginPage(visit: Visit, state: LoginState = {}): Page {
  const title = `Sign in to ${visit.app.name}`;
  return visit.page(
    title,
    <>
      <Heading title={title}>
        {visit.app.provisioning === 'existing'
          ? 'Welcome back.'
          : 'New here? The same steps create your account.'}
      </Heading>
      <Notice tone="error">{state.error}</Notice>
      <CodeForm visit={visit} state={state} />
    </>,
  );
}

function CodeForm({ visit, state }: { visit: Visit; state: LoginState }): JSX.Element | null {
  const [email, sms] = [visit.app.methods.includes('email'), visit.app.methods.includes('sms')];
  if (!email && !sms) return null;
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
    </form>
  );
}
