import { HANDOFF_PATH } from '@postern/config';
import { withQuery } from '@postern/deep-links';
import { randomToken, sha256 } from '@postern/payload-crypto';

export interface Handoff {
  /** What the app opens in the browser. */
  url: string;
  state: string;
  /** The body for `/exchange`, from the deep link that came back. */
  exchangeFor(link: string): { ott: string | null; state: string; code_verifier: string };
}

/** A mobile app's side of the handoff. */
export function beginHandoff(
  gatewayUrl: string,
  app: string,
  redirect = `${app}://auth/callback`,
): Handoff {
  const [state, verifier] = [randomToken(), randomToken()];
  return {
    url: withQuery(gatewayUrl + HANDOFF_PATH, {
      app,
      redirect,
      state,
      code_challenge: sha256(verifier).toString('base64url'),
      code_challenge_method: 'S256',
    }),
    state,
    exchangeFor: (link) => ({
      ott: new URL(link).searchParams.get('ott'),
      state,
      code_verifier: verifier,
    }),
  };
}

/** The link of the page that ends a handoff. Nothing for any other page. */
export const findDeepLink = (page: string): string | undefined =>
  /id="open-app"[^>]* href="([^"]+)"/.exec(page)?.[1]?.replaceAll('&amp;', '&');

export function deepLinkIn({ text }: { text: string }): string {
  const link = findDeepLink(text);
  if (!link) throw new Error(`The handoff's last page has no link:\n${text}`);
  return link;
}
