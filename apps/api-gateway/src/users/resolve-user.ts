import type { Proof } from '@postern/claims';
import type { AppConfig } from '@postern/config';
import type { User } from './user.entity';
import { WEB_ADDRESS } from './users.dto';

type Candidate = Pick<
  User,
  'issuer' | 'ulk' | 'email' | 'email_verified' | 'phone' | 'phone_verified' | 'status'
>;

export type Resolution<Found> =
  | { verdict: 'linked' | 'link_by_address'; user: Found }
  | { verdict: 'suspended' | 'verification_required' | 'create' | 'signup_required' | 'not_found' };

const WITH_NO_USER = { auto: 'create', signup: 'signup_required', existing: 'not_found' } as const;

/** Which of an app's users a sign-in is. `candidates` share its ULK, email or phone, oldest first. */
export function resolveUser<Found extends Candidate>(
  proof: Proof,
  issuer: string,
  candidates: Found[],
  provisioning: AppConfig['provisioning'],
): Resolution<Found> {
  const linked = candidates.find((user) => user.issuer === issuer && user.ulk === proof.ulk);
  if (linked) return unlessSuspended('linked', linked);

  // An address that the record never verified may have been typed in by anyone, so it is no match.
  const unlinked = candidates.filter((user) => user.issuer !== issuer);
  const byEmail = unlinked.find((user) => user.email_verified && user.email === proof.email);
  const byPhone = unlinked.find((user) => user.phone_verified && user.phone === proof.phone);
  if (byEmail && proof.email_verified) return unlessSuspended('link_by_address', byEmail);
  if (byPhone && proof.phone_verified) return unlessSuspended('link_by_address', byPhone);
  return { verdict: (byEmail ?? byPhone) ? 'verification_required' : WITH_NO_USER[provisioning] };
}

function unlessSuspended<Found extends Candidate>(
  verdict: 'linked' | 'link_by_address',
  user: Found,
): Resolution<Found> {
  return user.status === 'suspended' ? { verdict: 'suspended' } : { verdict, user };
}

export type Profile = Pick<
  User,
  'email' | 'email_verified' | 'phone' | 'phone_verified' | 'name' | 'avatar' | 'role'
>;

export const EMPTY_PROFILE: Profile = {
  email: null,
  email_verified: false,
  phone: null,
  phone_verified: false,
  name: null,
  avatar: null,
  role: 'user',
};

/** What a sign-in adds to a user. It never replaces a verified address with an unverified one. */
export function profileAfter(user: Profile, proof: Partial<Proof>): Profile {
  const newEmail =
    proof.email !== undefined && (proof.email_verified === true || !user.email_verified);
  const newPhone =
    proof.phone !== undefined && (proof.phone_verified === true || !user.phone_verified);
  const emailVerified = user.email_verified || (newEmail && proof.email_verified === true);
  return {
    email: newEmail ? (proof.email ?? null) : user.email,
    email_verified: emailVerified,
    phone: newPhone ? (proof.phone ?? null) : user.phone,
    phone_verified: user.phone_verified || (newPhone && proof.phone_verified === true),
    name: user.name ?? proof.name ?? null,
    avatar:
      user.avatar ?? (proof.picture && WEB_ADDRESS.test(proof.picture) ? proof.picture : null),
    // Only at the moment of verifying, so that a later demotion by an admin stands.
    role:
      user.role === 'user' && emailVerified && !user.email_verified ? 'verified_user' : user.role,
  };
}
