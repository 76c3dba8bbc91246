import { fault, type Finding, type Report, type Reports } from './finding';

/** Well inside what tokens tolerate, and well beyond what a slow reply could look like. */
const MAX_SKEW_MS = 10_000;
const SET_CLOCK = 'Run NTP on every machine, and correct the one that is wrong.';

const seconds = (ms: number): string => `${Math.round(Math.abs(ms) / 1000)} seconds`;

export function migrationsPending(service: string, pending: string[]): Finding {
  return fault(
    'migrations_pending',
    `${service} is waiting for ${pending.join(', ')}.`,
    'Back up the database, then run `postern migrate`.',
  );
}

/** What one service tried from where it runs. */
export function* checkService(report: Report, { identity }: Reports): Generator<Finding> {
  const { service, database, peers, smtp, jwks } = report;
  if (!database.ok) {
    yield fault(
      'database_unreachable',
      `${service} cannot use its database: ${database.error}`,
      'Check PostgreSQL, DATABASE_URL and the network policy.',
    );
  } else if (database.pending_migrations.length > 0) {
    yield migrationsPending(service, database.pending_migrations);
  }

  for (const [name, peer] of Object.entries(peers)) {
    if (peer.ok) continue;
    const port = name.includes('INTERNAL') ? 'internal' : 'public';
    yield fault(
      'peer_unreachable',
      `${service} cannot reach ${name}, ${peer.url}: ${peer.error}`,
      `See that the other service is up, and that ${name} names its ${port} port.`,
    );
  }

  if (smtp && !smtp.ok) {
    yield fault(
      'smtp_unreachable',
      `${service} cannot use the mail server, so no code or link is sent: ${smtp.error}`,
      'Check the host, port and login in SMTP_URL (smtps:// for port 465, smtp:// for 587), and that the network lets it out.',
    );
  }

  const setJwks = `Set IDP_JWKS_URL of ${service} to /.well-known/jwks.json on the identity service's public port.`;
  if (jwks && !jwks.ok) {
    yield fault(
      'wrong_jwks_url',
      `${service} gets no keys from ${jwks.url}: ${jwks.error}`,
      setJwks,
    );
  } else if (jwks && identity?.keys && !jwks.key_ids.includes(identity.keys.signing)) {
    yield fault(
      'wrong_jwks_url',
      `The keys that ${service} gets from ${jwks.url} lack the one that the identity service signs with.`,
      setJwks,
    );
  }
}

/** This machine's own clock is only the common measure, and may itself be wrong. */
export function* checkClocks(reports: Reports): Generator<Finding> {
  const all = Object.values(reports).sort((a, b) => a.offset - b.offset);
  const [slowest, fastest] = [all[0], all.at(-1)];
  if (slowest && fastest && fastest.offset - slowest.offset > MAX_SKEW_MS) {
    const gap = seconds(fastest.offset - slowest.offset);
    yield fault(
      'clock_skew',
      `The clock of ${fastest.service} is ${gap} ahead of that of ${slowest.service}.`,
      SET_CLOCK,
    );
  }
  for (const { service, database } of all) {
    const ahead = database.ok ? database.clock_ahead_ms : 0;
    if (Math.abs(ahead) <= MAX_SKEW_MS) continue;
    const side = ahead > 0 ? 'ahead of' : 'behind';
    yield fault(
      'clock_skew',
      `The clock of ${service} is ${seconds(ahead)} ${side} its database's.`,
      SET_CLOCK,
    );
  }
  if (slowest && all.every(({ offset }) => Math.abs(offset) > MAX_SKEW_MS)) {
    const problem = `This machine's clock is ${seconds(slowest.offset)} from the services'. If it is right, providers and your APIs will disagree with them too.`;
    yield { ...fault('clock_skew', problem, SET_CLOCK), level: 'note' };
  }
}
