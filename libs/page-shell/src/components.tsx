import type { ComponentChildren, JSX } from 'preact';

export function initialOf(text: string): string {
  return /\p{L}/u.exec(text)?.[0].toUpperCase() ?? '#';
}

export function Heading({
  title,
  children,
}: {
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="heading">
      <h1>{title}</h1>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Notice({
  tone,
  children,
}: {
  tone: 'error' | 'info';
  children?: ComponentChildren;
}): JSX.Element | null {
  if (!children) return null;
  return (
    <p class={`notice ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
      {children}
    </p>
  );
}

interface FieldProps {
  name: string;
  label: string;
  hint?: string;
  error?: string;
  type?: 'text' | 'email' | 'password';
  value?: string;
  class?: string;
  autocomplete: string;
  inputmode?: 'email' | 'numeric' | 'tel';
  autofocus?: boolean;
  required?: boolean;
}

export function Field({
  label,
  hint,
  error,
  type = 'text',
  required = true,
  ...input
}: FieldProps): JSX.Element {
  const { name } = input;
  // Preact's typings pair each input type with its own roles, and so take no union of types.
  const inputType = type as 'text';
  return (
    <div class="field">
      <label for={name}>{label}</label>
      <input
        {...input}
        id={name}
        type={inputType}
        required={required}
        autocapitalize="none"
        spellcheck={false}
        aria-invalid={error ? true : undefined}
        aria-describedby={error || hint ? `${name}-note` : undefined}
      />
      {(error ?? hint) && (
        <p
          id={`${name}-note`}
          class={error ? 'note invalid' : 'note'}
          role={error ? 'alert' : undefined}
        >
          {error ?? hint}
        </p>
      )}
    </div>
  );
}

export function HiddenFields({
  values,
}: {
  values: Record<string, string | undefined>;
}): JSX.Element {
  return (
    <>
      {Object.entries(values).map(
        ([name, value]) => value !== undefined && <input type="hidden" name={name} value={value} />,
      )}
    </>
  );
}
