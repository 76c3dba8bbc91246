import type { FinalState } from '../history';
import type { Postgres } from './postgres';

export async function queuedJobs(postgres: Postgres): Promise<number> {
  return (await postgres.query("SELECT FROM identity_jobs.job WHERE state < 'completed'")).length;
}

export async function storedState(postgres: Postgres): Promise<Omit<FinalState, 'mail'>> {
  return {
    identities: await postgres.query('SELECT ulk, email AS person FROM identity.identities'),
    users: await postgres.query('SELECT id, email AS person FROM gateway.users'),
    sessions: await postgres.query(
      'SELECT s.id, u.email AS person FROM gateway.sessions s JOIN gateway.users u ON (u.app, u.id) = (s.app, s.user_id)',
    ),
    challenges: await postgres.query('SELECT identifier AS person FROM identity.otp_challenges'),
  };
}
