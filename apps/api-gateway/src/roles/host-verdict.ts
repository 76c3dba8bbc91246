import { hasRole } from '@postern/claims';
import type { User } from '../users/user.entity';

export function judgeBecomeHost({
  role,
  age_checked_at,
}: Pick<User, 'role' | 'age_checked_at'>):
  'promote' | 'already_host' | 'not_verified' | 'no_age_check' {
  if (hasRole(role, 'host')) return 'already_host';
  if (role !== 'verified_user') return 'not_verified';
  return age_checked_at === null ? 'no_age_check' : 'promote';
}
