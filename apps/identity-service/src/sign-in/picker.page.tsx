import { formatIdentifier } from '@postern/identifiers';
import { Heading, HiddenFields, initialOf, type Page } from '@postern/page-shell';
import type { JSX } from 'preact';
import type { Account } from '../sessions/account';
import { isProviderName, PROVIDER_LABELS } from '../social/providers/labels';
import { Address } from './address';
import type { Visit } from './visit';

export function AccountSummary({
  account: { identity, identifier },
}: {
  account: Account;
}): JSX.Element {
  const [provider] = identifier.split(':');
  const address = isProviderName(provider)
    ? `${PROVIDER_LABELS[provider]} account`
    : formatIdentifier(identifier);
  const shown = <Address text={address} />;
  return (
    <>
      <span class="avatar" aria-hidden="true">
        {initialOf(identity.name ?? address)}
      </span>
      <span class="text">
        <strong>{identity.name ?? shown}</strong>
        {identity.name && <span class="note">{shown}</span>}
      </span>
    </>
  );
}

export function pickerPage(visit: Visit, accounts: Account[]): Page {
  const { client_id } = visit.params;
  return visit.page(
    'Choose an account',
    <>
      <Heading title="Choose an account">
        to continue to <strong>{visit.app.name}</strong>
      </Heading>
      <form method="post" action="/api/v1/session/continue">
        <HiddenFields values={{ ...visit.params }} />
        <div class="rows">
          {accounts.map((account) => (
            <button class="row" name="identifier" value={account.identifier}>
              <AccountSummary account={account} />
            </button>
          ))}
          <a class="row" href={visit.link('/login', { prompt: 'login' })}>
            <span class="avatar" aria-hidden="true">
              +
            </span>
            <span class="text">Use another account</span>
          </a>
        </div>
      </form>
      <form class="links" method="post" action="/api/v1/auth/logout">
        <HiddenFields values={{ client_id }} />
        <a href={`/account?client_id=${client_id}`}>Manage account</a>
        <button class="link">{accounts.length > 1 ? 'Sign out of all' : 'Sign out'}</button>
      </form>
    </>,
  );
}
