import { createHash } from 'node:crypto';
import { Ledger } from './ledger';
import { type Claims, now } from './signer';

/** What a person allowed, kept until the code is redeemed. */
export interface Grant {
  /** The authorization request. A native sign-in's has only `client_id`. */
  request: URLSearchParams;
  claims: Claims;
}

export type CodeFault = 'bad_code' | 'wrong_redirect_uri' | 'wrong_verifier';

export class Codes {
  private readonly grants: Ledger<Grant & { expiresAt: number }>;

  constructor(
    prefix: string,
    private readonly lifetimeSeconds: number,
  ) {
    this.grants = new Ledger(prefix);
  }

  issue(grant: Grant): string {
    return this.grants.add({ ...grant, expiresAt: now() + this.lifetimeSeconds });
  }

  /** Any attempt uses the code up. The caller has authenticated the form's client. */
  redeem(form: URLSearchParams): Grant | CodeFault {
    const grant = this.grants.take(form.get('code'));
    if (!grant || grant.expiresAt <= now()) return 'bad_code';
    const { request } = grant;
    if (request.get('client_id') !== form.get('client_id')) return 'bad_code';
    if (request.get('redirect_uri') !== form.get('redirect_uri')) return 'wrong_redirect_uri';
    return answersChallenge(request, form.get('code_verifier') ?? '') ? grant : 'wrong_verifier';
  }
}

function answersChallenge(request: URLSearchParams, verifier: string): boolean {
  const challenge = request.get('code_challenge');
  if (challenge === null) return true;
  if (!/^[\w.~-]{43,128}$/.test(verifier)) return false;
  if (request.get('code_challenge_method') !== 'S256') return verifier === challenge;
  return createHash('sha256').update(verifier).digest('base64url') === challenge;
}
