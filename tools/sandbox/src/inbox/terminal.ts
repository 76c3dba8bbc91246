import type { Message } from './inbox';

/** Anyone can send text here, and control characters would let it redraw the terminal. */
export function withoutControls(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, '');
}

export function formatMessage({ channel, to, subject, text }: Message): string {
  const heading = `${channel === 'email' ? 'Email' : 'SMS'} to ${to}${subject && `: ${subject}`}`;
  const lines = withoutControls(text).trim().split('\n');
  return [
    `┌ ${withoutControls(heading).replaceAll('\n', ' ')}`,
    ...lines.map((line) => `│ ${line}`),
    '└',
  ].join('\n');
}
