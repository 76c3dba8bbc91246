import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import bcrypt from 'bcrypt';
import { Person } from '../index';
import { askForCode, ok, type TestStack } from '../journeys/stack.fixture';

export const LEGACY = 'from the old system';
export const hashOf = (password = LEGACY) => bcrypt.hashSync(password, 4);

/** A row whose email is verified, and nobody else's. */
export const userRow = (id: string, fields = {}) => ({
  id,
  email: new Person().email,
  email_verified: true,
  ...fields,
});

export function importsOn(stack: TestStack) {
  /** The built CLI, with CSV text or rows for JSON Lines on its standard input. */
  function start(input: string | object[], ...flags: string[]) {
    const child = spawn(
      process.execPath,
      ['dist/cli/main.js', 'users', 'import', '-', '--app', 'notes', ...flags],
      {
        env: {
          ADMIN_API_KEY: stack.secrets.ADMIN_API_KEY,
          GATEWAY_INTERNAL_URL: stack.addresses.gateway.internalUrl,
          IDP_INTERNAL_URL: stack.addresses.identity.internalUrl,
        },
      },
    );
    child.stdin.end(
      typeof input === 'string' ? input : input.map((row) => JSON.stringify(row)).join('\n'),
    );
    const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]).then(
      ([out, errors, [status]]) => ({ status, errors, lines: out.trim().split('\n') }),
    );
    return { child, ended };
  }

  return {
    start,
    run: (input: string | object[], ...flags: string[]) => start(input, ...flags).ended,
    post: (service: 'gateway' | 'identity', body: object, bearer = stack.secrets.ADMIN_API_KEY) =>
      new Person().post(
        stack.addresses[service].internalUrl +
          (service === 'gateway' ? '/admin/apps/notes/users/import' : '/admin/identities/import'),
        body,
        { bearer },
      ),
    async byCode(identifier: string, app = 'notes') {
      const person = new Person();
      const code = await askForCode(stack, person, app, identifier);
      return ok(await person.post(`${stack.urls.gateway}/v3/${app}/login/otp`, code));
    },
    /** Changes when any identity, password or user does. */
    everything: () =>
      stack.database.query(`SELECT md5(string_agg(r, '' ORDER BY r)) FROM (
        SELECT i::text r FROM identity.identities i UNION ALL
        SELECT p::text FROM identity.passwords p UNION ALL SELECT u::text FROM gateway.users u) rows`),
  };
}
