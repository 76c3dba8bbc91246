import type { JSX } from 'preact';

/** A long email address breaks before its @, and not in mid-word. */
export function Address({ text }: { text: string }): JSX.Element {
  return <>{text.split(/(?=@)/).flatMap((part, index) => (index ? [<wbr />, part] : part))}</>;
}
