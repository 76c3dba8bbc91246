import type { AdminClient } from '../admin/admin-client';
import type { Entry } from './read-users';

export interface RowResult {
  outcome: 'created' | 'existing' | 'refused';
  ulk?: string;
  message?: string;
}

/** A row on its way. It is `created` for as long as nothing has stopped it. */
export type Attempt = Pick<Entry, 'line' | 'user'> & RowResult;

const pending = (attempts: Attempt[]): Attempt[] =>
  attempts.filter(({ outcome }) => outcome === 'created');

/** An app's side of an import: its users in the gateway, and their identities. */
export class Destination {
  constructor(
    private readonly admin: Pick<AdminClient, 'call'>,
    private readonly app: string,
  ) {}

  /** Finds a wrong address, key or app before a long file is read. */
  async reach(): Promise<void> {
    await this.users([], true);
    await this.identities([], true);
  }

  /** Asks both services before either writes, so that a refused row leaves nothing behind. */
  async check(entries: Entry[]): Promise<Attempt[]> {
    const attempts = entries.map(({ line, user, faults }): Attempt =>
      faults.length > 0
        ? { line, user, outcome: 'refused', message: faults.join(' ') }
        : { line, user, outcome: 'created' },
    );
    const readable = pending(attempts);
    if (readable.length === 0) return attempts;
    await this.identities(readable, true);
    // Also those just refused: a user who is already there needs no identity.
    await this.users(readable, true);
    return attempts;
  }

  /** Identities go first. If the run ends in between, the next finds them and adds their users. */
  async write(attempts: Attempt[]): Promise<void> {
    if (pending(attempts).length > 0) await this.identities(pending(attempts), false);
    if (pending(attempts).length > 0) await this.users(pending(attempts), false);
  }

  private async identities(attempts: Attempt[], dry_run: boolean): Promise<void> {
    const rows = attempts.map(({ user }) => user);
    const results = await this.post('identity', '/admin/identities/import', {
      app: this.app,
      dry_run,
      rows,
    });
    for (const [at, attempt] of attempts.entries()) {
      const { outcome, ulk, message } = results[at] as RowResult;
      Object.assign(attempt, { ulk, message }, outcome === 'refused' && { outcome });
    }
  }

  private async users(attempts: Attempt[], dry_run: boolean): Promise<void> {
    const rows = attempts.map(({ user, ulk }) => ({ ...user, ulk, password_hash: undefined }));
    const path = `/admin/apps/${encodeURIComponent(this.app)}/users/import`;
    const results = await this.post('gateway', path, { dry_run, rows });
    for (const [at, attempt] of attempts.entries()) {
      const { outcome, message } = results[at] as RowResult;
      if (outcome === 'existing' || (outcome === 'refused' && attempt.outcome !== 'refused'))
        Object.assign(attempt, { outcome, message });
    }
  }

  private async post(
    service: 'identity' | 'gateway',
    path: string,
    body: object,
  ): Promise<RowResult[]> {
    return (await this.admin.call<{ results: RowResult[] }>(service, 'POST', path, { body }))
      .results;
  }
}
