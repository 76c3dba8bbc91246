export function ok(reply) {
  expect(reply).toMatchObject({ status: 200 });
  return reply.body;
}

/** Signs in, refreshes the session, and gives its user and the spent refresh token. */
export async function signInByCode(api, person, readCode) {
  const { challenge_id } = ok(await person.post(`${api}/otp/start`, { identifier: person.email }));
  const code = await readCode();
  const { refresh_token } = ok(await person.post(`${api}/login/otp`, { challenge_id, code }));
  const { access_token } = ok(await person.post(`${api}/refresh`, { refresh_token }));
  const user = ok(await person.get(`${api}/user`, { bearer: access_token }));
  return { user, spent: refresh_token };
}
