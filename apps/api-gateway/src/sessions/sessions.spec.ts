import { inParallel, newPerson, outcome, sessionId, useGateway } from '../gateway.fixture';

const gateway = useGateway({
  apps: { notes: {}, chat: {}, lenient: { tokens: { reuse_grace: 60, on_reuse: 'end_session' } } },
});
const ENDED = '401 session_ended';

describe('refresh', () => {
  it('gives parallel requests with one key one successor', async () => {
    const session = await gateway.signIn('notes');
    const replies = await inParallel(20, () => gateway.refresh(session.refresh_token, 'key'));
    expect(replies.map(outcome)).toEqual(Array(20).fill('200'));
    expect(new Set(replies.map(({ body }) => body.refresh_token)).size).toBe(1);
    expect(await gateway.standing(session, replies[0].body)).toEqual(['200', '200']);
  });

  it('lets at most one of two parallel holders through, and ends the session', async () => {
    const session = await gateway.signIn('notes');
    const replies = await inParallel(2, () => gateway.refresh(session.refresh_token));
    expect(replies.map(outcome).sort()).toEqual(['200', '401 refresh_reused']);
    expect(await gateway.standing(session)).toEqual([ENDED]);
  });

  it('repeats the successor for a keyed retry ten minutes later', async () => {
    const session = await gateway.signIn('notes');
    const lost = (await gateway.refresh(session.refresh_token, 'key')).body;
    await gateway.age(sessionId(session), 600);
    const { body } = await gateway.refresh(session.refresh_token, 'key');
    expect(body.refresh_token).toBe(lost.refresh_token);
    expect(body.refresh_expires_in).toBeLessThanOrEqual(42_600);
    expect((await gateway.refresh(body.refresh_token, 'next')).body.refresh_expires_in).toBe(
      43_200,
    );
    expect(outcome(await gateway.refresh(session.refresh_token, 'key'))).toBe(
      '409 refresh_superseded',
    );
  });

  it("ends the user's sessions in that app alone on a replay", async () => {
    const person = newPerson();
    const [stolen, other, chat] = await Promise.all(
      ['notes', 'notes', 'chat'].map((app) => gateway.signIn(app, person)),
    );
    await gateway.refresh(stolen.refresh_token, 'key').expect(200);
    expect(outcome(await gateway.refresh(stolen.refresh_token))).toBe('401 refresh_reused');
    expect(await gateway.standing(stolen, other, chat)).toEqual([ENDED, ENDED, '200']);
  });

  it('follows reuse_grace and on_reuse', async () => {
    const person = newPerson();
    const [session, other] = await inParallel(2, () => gateway.signIn('lenient', person));
    const replies = await inParallel(5, () => gateway.refresh(session.refresh_token).expect(200));
    expect(new Set(replies.map(({ body }) => body.refresh_token)).size).toBe(1);
    await gateway.age(sessionId(session), 61);
    expect(outcome(await gateway.refresh(session.refresh_token))).toBe('401 refresh_reused');
    expect(await gateway.standing(session, other)).toEqual([ENDED, '200']);
  });

  it('refuses an overlong key before it spends the token', async () => {
    const { refresh_token: token } = await gateway.signIn('notes');
    expect(outcome(await gateway.refresh(token, 'k'.repeat(256)))).toBe('400 invalid_request');
    expect(outcome(await gateway.refresh(token))).toBe('200');
  });
});

describe('logout', () => {
  it('ends one session, answers 204 again, and is remembered through a restart', async () => {
    const person = newPerson();
    const [byToken, byBearer, kept] = await inParallel(3, () => gateway.signIn('notes', person));
    for (let time = 0; time < 2; time++) {
      await gateway.post('/v3/notes/logout', { refresh_token: byToken.refresh_token }).expect(204);
      await gateway.as(byBearer, 'post', '/v3/notes/logout').expect(204);
    }
    await gateway.restart();
    expect(await gateway.standing(byToken, byBearer, kept)).toEqual([ENDED, ENDED, '200']);
  });

  it('needs a credential', async () => {
    expect(outcome(await gateway.post('/v3/notes/logout'))).toBe('401 unauthenticated');
  });
});

it("lists the user's live sessions, and ends none but theirs", async () => {
  const person = newPerson();
  const [mine, other, expired] = await inParallel(3, () => gateway.signIn('notes', person));
  const stranger = await gateway.signIn('notes');
  await gateway.age(sessionId(other), 60);
  await gateway.age(sessionId(expired), 43_200);
  expect((await gateway.as(mine, 'get', '/v3/notes/sessions')).body.sessions).toMatchObject([
    { id: sessionId(mine), current: true, ip: '127.0.0.1' },
    { id: sessionId(other), current: false },
  ]);

  const end = (id: string) => gateway.as(mine, 'delete', `/v3/notes/sessions/${id}`).then(outcome);
  expect(await end(sessionId(stranger))).toBe('404 not_found');
  expect(await end('not-an-id')).toBe('404 not_found');
  expect(await end(sessionId(other))).toBe('204');
  expect(await gateway.standing(mine, other, stranger)).toEqual(['200', ENDED, '200']);
});
