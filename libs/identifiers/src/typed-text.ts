/** Far more than any identifier needs. Checked first, so that hostile input costs little. */
export const MAX_TYPED_LENGTH = 1024;

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const FULL_WIDTH_ASCII = /[\uff01-\uff5e]/g;

/**
 * Removes what keyboards and clipboards add. This is narrower than NFKC, which would also turn
 * `ﬁ` into `fi` and `²` into `2`, and so merge different mailboxes.
 */
export function cleanTypedText(text: string): string {
  return text
    .replace(INVISIBLE, '')
    .replace(FULL_WIDTH_ASCII, (character) => character.normalize('NFKC'))
    .trim();
}

/** Text that is not validly escaped is returned as it is, for the caller to refuse its `%`. */
export function unescapeLink(text: string): string {
  try {
    return cleanTypedText(decodeURIComponent(text));
  } catch {
    return text;
  }
}
