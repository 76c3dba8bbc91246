import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from '@postern/testing';
import { ask } from './connection';

const PRINT_URL = 'console.log(process.env.TEST_DATABASE_URL)';
const command = (script) => ['dist/local-postgres/main.js', process.execPath, '-e', script];

it('reuses a given server and passes on the exit status', () => {
  const { stdout, status } = spawnSync(
    process.execPath,
    command(`${PRINT_URL}; process.exitCode = 7`),
    {
      env: { ...process.env, TEST_DATABASE_URL: 'postgres://given' },
      encoding: 'utf8',
    },
  );
  expect([stdout, status]).toEqual(['postgres://given\n', 7]);
});

it.each(['SIGTERM', 'SIGKILL'])(
  'leaves no server and no files after %s',
  async (signal) => {
    const scratch = mkdtempSync(join(tmpdir(), 'postern-scratch-'));
    chmodSync(scratch, 0o755);
    const runner = spawn(process.execPath, command(`${PRINT_URL}; process.stdin.resume()`), {
      env: { ...process.env, TEST_DATABASE_URL: '', TMPDIR: scratch },
    });
    const url = String(await once(runner.stdout, 'data')).trim();
    const before = await ask(url, 'select 1');
    runner.kill(signal);
    runner.stdin.end();

    await eventually(() => expect(readdirSync(scratch)).toEqual([]));
    expect([before, await ask(url, 'select 1')]).toEqual(['ok', 'failed']);
    rmSync(scratch, { recursive: true });
  },
  60_000,
);
