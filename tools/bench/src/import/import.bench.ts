import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { Person, type Reply, type Stack, startStack } from '@postern/e2e';
import { startPersistentPostgres } from '@postern/local-postgres';
import bcrypt from 'bcrypt';
import { peakMebibytes, REPORT_PEAK } from './peak-memory';

const SIZES = [10_000, 100_000];
const PASSWORD = 'from the old system';

const idOf = (user: number): string => String(user).padStart(9, '0');
const emailOf = (user: number): string => `user-${user}@example.com`;

/** Every user has a hash, a name and a username; one in four has a phone too. */
function* csv(size: number): Generator<string> {
  const hash = bcrypt.hashSync(PASSWORD, 10);
  yield 'id,email,email_verified,phone,phone_verified,password_hash,username,name,created_at\n';
  for (let user = 1; user <= size; user++) {
    const phone = user % 4 === 0 ? `+${447_400_000_000 + user},true` : ',';
    yield `${idOf(user)},${emailOf(user)},true,${phone},${hash},user${user},User ${user},2021-03-04T05:06:07Z\n`;
  }
}

async function runImport(stack: Stack, file: string): Promise<{ seconds: number; output: string }> {
  const env = {
    ...REPORT_PEAK,
    ADMIN_API_KEY: stack.secrets.ADMIN_API_KEY,
    GATEWAY_INTERNAL_URL: stack.addresses.gateway.internalUrl,
    IDP_INTERNAL_URL: stack.addresses.identity.internalUrl,
  };
  const args = ['dist/cli/main.js', 'users', 'import', file, '--app', 'notes'];
  const started = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, args, { env });
  return { seconds: Math.round((performance.now() - started) / 100) / 10, output: stdout };
}

async function checkSignIns({ urls, mailbox }: Stack, size: number): Promise<void> {
  const post = (path: string, body: object): Promise<Reply> =>
    new Person().post(`${urls.gateway}/v3/notes/${path}`, body);
  const idIn = ({ body }: Reply): unknown => (body.user as { id: string } | undefined)?.id;

  const byPassword = await post('login/password', { email: emailOf(size), password: PASSWORD });
  assert.equal(idIn(byPassword), idOf(size));
  const { challenge_id } = (await post('otp/start', { identifier: emailOf(1) })).body;
  const byCode = await post('login/otp', {
    challenge_id,
    code: await mailbox.nextCode(emailOf(1)),
  });
  assert.equal(idIn(byCode), idOf(1));
}

/** Each size gets new services and an empty database, with fsync on. */
async function measure(size: number, folder: string): Promise<Record<string, number>> {
  const file = join(folder, `${size}.csv`);
  await pipeline(csv(size), createWriteStream(file));
  const postgres = await startPersistentPostgres(join(folder, `postgres-${size}`));
  try {
    const stack = await startStack({ databaseUrl: postgres.url, env: REPORT_PEAK });
    try {
      const { seconds, output } = await runImport(stack, file);
      assert.ok(output.includes(`: ${size.toLocaleString('en')} imported,`), output);
      await checkSignIns(stack, size);
      await stack.stop();
      const peakOf = (service: 'identity' | 'gateway'): number =>
        peakMebibytes(stack.replicas[service].flatMap(({ logs }) => logs).join('\n'));
      return {
        users: size,
        seconds,
        'CLI MiB': peakMebibytes(output),
        'identity MiB': peakOf('identity'),
        'gateway MiB': peakOf('gateway'),
      };
    } finally {
      await stack.stop();
    }
  } finally {
    await postgres.stop();
  }
}

export async function benchImport(args: string[]): Promise<void> {
  const sizes = args.length > 0 ? args.map(Number) : SIZES;
  assert.ok(
    sizes.every((size) => Number.isInteger(size) && size > 1),
    'Give numbers of users, from 2 up.',
  );
  console.log(
    `Node ${process.version}, ${availableParallelism()} cores, load ${loadavg()[0]?.toFixed(1) ?? '?'}`,
  );
  const folder = await mkdtemp(join(tmpdir(), 'postern-bench-'));
  try {
    const results = [];
    for (const size of sizes) results.push(await measure(size, folder));
    console.table(results);
    console.log(
      'Memory is the peak resident size. Users signed in by password and by code, and kept their ids.',
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
