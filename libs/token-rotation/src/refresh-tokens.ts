import { opaqueToken } from '@postern/claims';
import type { AppConfig } from '@postern/config';
import { deriveToken, type Keyring, sha256 } from '@postern/payload-crypto';
import { type Caller, Problem, type ProblemCode, type Sql } from '@postern/service-kit';
import { judgeReplay } from './replay-verdict';
import { type RotatingSession, RotationStore, type SessionTables } from './rotation.store';
import { familyOf } from './token-family';

export const REFRESH_ERRORS: ProblemCode[] = [
  'invalid_token',
  'refresh_reused',
  'refresh_superseded',
];

export interface Issued<Session> {
  session: Session;
  refreshToken: string;
}

export class RefreshTokens<Session extends RotatingSession> {
  private readonly store: RotationStore<Session>;

  constructor(
    sql: Sql,
    private readonly keyring: Keyring,
    tables: SessionTables,
    private readonly onTheft: (app: AppConfig, session: Session, caller: Caller) => Promise<void>,
  ) {
    this.store = new RotationStore(sql, tables);
  }

  /** A session's first token. The same secret `seed` gives the same one, as a double tap needs. */
  first(app: AppConfig, seed: string): string {
    return opaqueToken('rt', app.key, deriveToken(seed, `first-refresh-token:${app.key}`));
  }

  async rotate(
    app: AppConfig,
    token: string,
    caller: Caller,
    idempotencyKey?: string,
  ): Promise<Issued<Session>> {
    const [family, hash] = [familyOf(token), sha256(token)];
    const [successor] = successorsOf(this.keyring, app, token, family, idempotencyKey);

    const session = await this.store.rotate({
      family,
      hash,
      successorHash: sha256(successor),
      app: app.key,
    });
    if (session) return { session, refreshToken: successor };

    const retired = await this.store.findRetired(hash, app.key);
    if (!retired) {
      throw new Problem(
        'invalid_token',
        'The refresh token is unknown here or has expired, or its session has ended.',
      );
    }
    // The first use may have been under the other ENCRYPTION_KEY.
    const refreshToken = this.keyring.each
      .flatMap((keyring) => successorsOf(keyring, app, token, family, idempotencyKey))
      .find((candidate) => sha256(candidate).equals(retired.successor_hash));
    const retirement = { ...retired.retirement, sameSuccessor: refreshToken !== undefined };
    switch (judgeReplay(retirement, idempotencyKey !== undefined, app.tokens.reuse_grace)) {
      case 'repeat':
        return { session: retired, refreshToken: refreshToken as string };
      case 'superseded':
        throw new Problem('refresh_superseded');
      case 'theft':
        await this.onTheft(app, retired, caller);
        throw new Problem('refresh_reused');
    }
  }
}

/** The second is the form with no family, which is never issued but may be what a retry was given. */
function successorsOf(
  keyring: Keyring,
  app: AppConfig,
  token: string,
  family: Buffer,
  idempotencyKey = '',
): [string, string] {
  const secret = keyring.mac('next-refresh-token', token, idempotencyKey);
  return [
    opaqueToken('rt', app.key, family.toString('base64url') + secret),
    opaqueToken('rt', app.key, secret),
  ];
}
