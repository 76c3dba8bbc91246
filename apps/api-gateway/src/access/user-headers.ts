import type { Principal } from './principal';

// An imported id or an outside issuer's ULK can hold anything, and a header cannot.
const asHeader = (text: string): string => text.replace(/[^!-$&-~]+/gu, encodeURIComponent);

/** How a team's own API learns who is calling. A guest's ULK is empty. */
export function userHeaders({ user, ulk, role }: Principal): Record<string, string> {
  return { 'x-user-id': asHeader(user.id), 'x-user-ulk': asHeader(ulk ?? ''), 'x-user-role': role };
}
