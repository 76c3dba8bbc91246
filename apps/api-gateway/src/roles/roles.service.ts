import { Injectable } from '@nestjs/common';
import type { Role } from '@postern/claims';
import { Database, Problem } from '@postern/service-kit';
import { Revocations } from '../sessions/revocations';
import type { UserKey, UserRow } from '../users/user.entity';
import { UsersStore } from '../users/users.store';
import { judgeBecomeHost } from './host-verdict';
import type { AgeCheck } from './roles.dto';

/** A user's standing in an app. Each change also reaches the access tokens that are already out. */
@Injectable()
export class RolesService {
  constructor(
    private readonly database: Database,
    private readonly users: UsersStore,
    private readonly revocations: Revocations,
  ) {}

  becomeHost(key: UserKey): Promise<UserRow> {
    return this.change(key, (user) => {
      const verdict = judgeBecomeHost(user);
      if (verdict === 'not_verified')
        throw new Problem(
          'insufficient_role',
          'Only a user with a verified email can become a host.',
        );
      if (verdict === 'no_age_check') throw new Problem('age_check_required');
      return verdict === 'promote' ? { role: 'host' } : {};
    });
  }

  setRole(key: UserKey, role: Role): Promise<UserRow> {
    return this.change(key, (user) => {
      if (user.role === 'guest')
        throw new Problem('invalid_request', 'A guest must sign up before being given a role.');
      return { role };
    });
  }

  setStatus(key: UserKey, status: UserRow['status']): Promise<UserRow> {
    return this.change(key, () => ({ status }));
  }

  recordAgeCheck(key: UserKey, { passed, reference }: AgeCheck): Promise<UserRow> {
    return this.change(key, ({ role }) => ({
      age_checked_at: passed ? new Date() : null,
      age_check_reference: reference ?? null,
      role: !passed && role === 'host' ? 'verified_user' : role,
    }));
  }

  private change(key: UserKey, decide: (user: UserRow) => Partial<UserRow>): Promise<UserRow> {
    return this.database.transaction(async (tx) => {
      const before = await this.users.lock(tx, key);
      if (!before) throw new Problem('not_found', 'The app has no user with this id.');
      const after = await this.users.saveStanding(tx, { ...before, ...decide(before) });
      if (after.status === 'suspended') await this.revocations.end(tx, { user: key });
      else if (after.role !== before.role) await this.revocations.setRole(tx, key, after.role);
      return after;
    });
  }
}
