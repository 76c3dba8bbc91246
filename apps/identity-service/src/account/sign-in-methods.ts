import type { Apps } from '@postern/config';
import type { Identity } from '../identities/identity';
import type { Link, LinkKey } from '../social/links.store';

export interface SignInMethods {
  identity: Pick<Identity, 'email' | 'email_verified' | 'phone'>;
  hasPassword: boolean;
  links: Link[];
}

// Apple stops forwarding such an address once its link is gone.
const APPLE_RELAY = /@(privaterelay\.appleid|private\.icloud)\.com$/;

/** Whether the person could still sign in, to some app, without this link. */
export function judgeUnlink(
  { identity, hasPassword, links }: SignInMethods,
  leaving: LinkKey,
  apps: Apps,
): 'allowed' | 'last_method' {
  const others = links.filter(
    ({ provider, subject }) => provider !== leaving.provider || subject !== leaving.subject,
  );
  const mailArrives =
    identity.email_verified &&
    (!APPLE_RELAY.test(identity.email ?? '') ||
      others.some(({ provider }) => provider === 'apple'));
  const remains = apps.all.some(
    ({ methods, providers }) =>
      (mailArrives && methods.includes('email')) ||
      (identity.phone !== null && methods.includes('sms')) ||
      (hasPassword && methods.includes('password')) ||
      others.some(({ provider }) => providers[provider] !== undefined),
  );
  return remains ? 'allowed' : 'last_method';
}
