import { randomToken } from '@postern/payload-crypto';
import { inParallel, outcome, sessionId, useGateway } from '../gateway.fixture';

const gateway = useGateway({ apps: { notes: {} } });

async function refreshedSession() {
  const { refresh_token } = await gateway.signIn('notes');
  return (await gateway.refresh(refresh_token).expect(200)).body;
}
const [sessionPart, secretPart] = [
  (token: string) => token.slice(0, -43),
  (token: string) => token.slice(-43),
];

it("gives nothing for a session's id without its secret, and ends nothing", async () => {
  const [victim, other] = await inParallel(2, refreshedSession);
  const named = sessionPart(victim.refresh_token);
  expect(named).toBe(`rt_notes_${sessionId(victim).replaceAll('-', '')}`);
  for (const secret of ['0'.repeat(11), randomToken(), secretPart(other.refresh_token)]) {
    expect(outcome(await gateway.refresh(named + secret))).toBe('401 invalid_token');
    await gateway.post('/v3/notes/logout', { refresh_token: named + secret }).expect(204);
  }
  expect(await gateway.standing(victim, other)).toEqual(['200', '200']);

  const next = (await gateway.refresh(victim.refresh_token).expect(200)).body;
  expect(sessionPart(next.refresh_token)).toBe(named);
  await gateway.post('/v3/notes/logout', { refresh_token: next.refresh_token }).expect(204);
  expect(await gateway.standing(victim, other)).toEqual(['401 session_ended', '200']);
});

it('changes no indexed column of a session in a refresh', async () => {
  const session = await refreshedSession();
  const indexed = () =>
    gateway.database.query(
      `SELECT DISTINCT attname, to_jsonb(s) ->> attname AS value
       FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey), gateway.sessions s
       WHERE indrelid = 'gateway.sessions'::regclass AND s.id = $1 ORDER BY 1`,
      [sessionId(session)],
    );
  const before = await indexed();
  expect(before.map(({ attname }) => attname)).toContain('sweep_at');
  await gateway.refresh(session.refresh_token).expect(200);
  expect(await indexed()).toEqual(before);
});
