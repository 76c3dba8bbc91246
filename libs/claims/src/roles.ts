/** Lowest first. Each role may do all that those before it may. */
export const ROLES = ['guest', 'user', 'verified_user', 'host', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export function hasRole(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
