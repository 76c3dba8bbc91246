export interface Identifier {
  kind: 'email' | 'phone';
  /** A lower-case address with an ASCII domain, or a number in E.164. */
  value: string;
}

type Reason = 'empty' | 'invalid_email' | 'invalid_phone' | 'region_required';

/** `message` is written for the person who typed the text, and never repeats it. */
export type ParsedIdentifier =
  { ok: true; identifier: Identifier } | { ok: false; reason: Reason; message: string };

export function accepted(kind: Identifier['kind'], value: string): ParsedIdentifier {
  return { ok: true, identifier: { kind, value } };
}

export function refused(reason: Reason, message: string): ParsedIdentifier {
  return { ok: false, reason, message };
}
