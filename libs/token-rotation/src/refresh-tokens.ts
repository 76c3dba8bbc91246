import { opaqueToken } from '@postern/claims';
import type { AppConfig } from '@postern/config';
import { type Keyring, sha256 } from '@postern/payload-crypto';
import { Problem, type ProblemCode, type Sql } from '@postern/service-kit';
import { judgeReplay } from './replay-verdict';
import { type RotatingSession, RotationStore, type SessionTables } from './rotation.store';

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
    private readonly onTheft: (app: AppConfig, session: Session) => Promise<void>,
  ) {
    this.store = new RotationStore(sql, tables);
  }

  /** A session's first token. The same secret `seed` gives the same one, as a double tap needs. */
  first(app: AppConfig, seed: string): string {
    return opaqueToken('rt', app.key, this.keyring.mac('first-refresh-token', app.key, seed));
  }

  async rotate(app: AppConfig, token: string, idempotencyKey?: string): Promise<Issued<Session>> {
    const refreshToken = opaqueToken(
      'rt',
      app.key,
      this.keyring.mac('next-refresh-token', token, idempotencyKey ?? ''),
    );
    const [hash, successorHash] = [sha256(token), sha256(refreshToken)];

    const session = await this.store.rotate(hash, successorHash, app.key);
    if (session) return { session, refreshToken };

    const retired = await this.store.findRetired(hash, successorHash, app.key);
    if (!retired) {
      throw new Problem(
        'invalid_token',
        'The refresh token is unknown here or has expired, or its session has ended.',
      );
    }
    switch (judgeReplay(retired.retirement, idempotencyKey !== undefined, app.tokens.reuse_grace)) {
      case 'repeat':
        return { session: retired, refreshToken };
      case 'superseded':
        throw new Problem('refresh_superseded');
      case 'theft':
        await this.onTheft(app, retired);
        throw new Problem('refresh_reused');
    }
  }
}
