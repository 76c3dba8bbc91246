import type { ComponentChildren, JSX } from 'preact';
import type { Brand } from './brand';
import { Field } from './components';

interface SignupFormProps {
  brand: Brand;
  action?: string;
  username?: string;
  accepted?: boolean;
  usernameError?: string;
  children?: ComponentChildren;
}

/** The sign-up gate, as both the gateway's cookie flow and the handoff's bridge show it. */
export function SignupForm({
  brand,
  action,
  username,
  accepted,
  usernameError,
  children,
}: SignupFormProps): JSX.Element {
  const terms = `${brand.name} terms of service`;
  return (
    <form method="post" action={action}>
      {children}
      <Field
        name="username"
        label="Username"
        hint="3 to 30 letters, digits, dots, dashes or underscores."
        autocomplete="nickname"
        value={username}
        error={usernameError}
        autofocus
      />
      <label class="check">
        <input type="checkbox" name="accept_terms" value="true" checked={accepted} required />
        <span>
          I accept the{' '}
          {brand.terms_url ? (
            <a href={brand.terms_url} target="_blank" rel="noreferrer">
              {terms}
            </a>
          ) : (
            terms
          )}
        </span>
      </label>
      <button class="button primary">Create account</button>
    </form>
  );
}
