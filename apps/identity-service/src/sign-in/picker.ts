import type { Account } from '../sessions/account';
import type { Picker } from './sign-in.dto';

/** The picker for an app that draws its own. Nothing when there is no account to offer. */
export function pickerJson(accounts: Account[]): Picker | undefined {
  const [latest] = accounts;
  if (!latest) return undefined;
  return {
    linked_accounts: accounts.map(({ id, identifier, identity: { name, ulk } }) => ({
      id,
      identifier,
      name,
      ulk,
    })),
    default_identifier: latest.identifier,
    default_ulk: latest.identity.ulk,
    identifier_type: typeOf(latest),
  };
}

function typeOf({ identifier, identity }: Account): Picker['identifier_type'] {
  if (identifier === identity.email) return 'email';
  return identifier === identity.phone ? 'phone' : 'provider';
}
