import request from 'supertest';
import { newPerson, outcome, useGateway } from '../gateway.fixture';

const ADMIN_API_KEY = 'operator-key-'.repeat(4);
const gateway = useGateway(
  { apps: { calls: { methods: ['email', 'guest'] }, notes: {} } },
  { ADMIN_API_KEY },
);
const operate = (id: string, what: string, body: object, app = 'calls') =>
  request(gateway.service.internalUrl)
    .put(`/admin/apps/${app}/users/${id}/${what}`)
    .auth(ADMIN_API_KEY, { type: 'bearer' })
    .send(body);

it("keeps the operator's routes behind the key and the internal port", async () => {
  const { user, access_token } = await gateway.signIn('calls');
  await operate(user.id, 'role', { role: 'admin' })
    .auth(access_token, { type: 'bearer' })
    .expect(401);
  await gateway.http
    .put(`/admin/apps/calls/users/${user.id}/role`)
    .auth(ADMIN_API_KEY, { type: 'bearer' })
    .send({ role: 'admin' })
    .expect(404);
});

it('gives no role to a guest, and makes nobody one', async () => {
  const guest = (await gateway.post('/v3/calls/login/guest')).body;
  await operate(guest.user.id, 'role', { role: 'admin' }).expect(400);
  await operate((await gateway.signIn('calls')).user.id, 'role', { role: 'guest' }).expect(400);
});

it('confines an admin to their own app', async () => {
  const [admin, other] = [await gateway.signIn('calls'), await gateway.signIn('notes')];
  await operate(admin.user.id, 'role', { role: 'admin' }).expect(200);
  const promote = (app: string) =>
    gateway.as(admin, 'put', `/v3/${app}/users/${other.user.id}/role`).send({ role: 'admin' });
  await promote('notes').expect(401);
  await promote('calls').expect(404);
});

it('takes the host role away with the age check', async () => {
  const session = await gateway.signIn('calls');
  const becomeHost = () => gateway.as(session, 'post', '/v1/users/me/become-host').then(outcome);
  await operate(session.user.id, 'age-check', { passed: true }).expect(200);
  expect([await becomeHost(), await becomeHost()]).toEqual(['200', '200']);
  await operate(session.user.id, 'age-check', { passed: false }).expect(200);
  await gateway.as(session, 'get', '/v3/calls/verify?role=host').expect(403);
  expect(await becomeHost()).toBe('403 age_check_required');
});

it('keeps a demotion through a new sign-in, and restores no session with a suspended user', async () => {
  const person = newPerson();
  const session = await gateway.signIn('calls', person);
  await operate(session.user.id, 'role', { role: 'user' }).expect(200);
  await operate(session.user.id, 'status', { status: 'suspended' }).expect(200);
  expect(outcome(await gateway.login('calls', person))).toBe('403 user_suspended');
  await operate(session.user.id, 'status', { status: 'active' }).expect(200);
  expect(await gateway.standing(session)).toEqual(['401 session_ended']);
  expect((await gateway.signIn('calls', person)).user.role).toBe('user');
});
