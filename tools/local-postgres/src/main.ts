// node dist/local-postgres/main.js COMMAND...: runs COMMAND with TEST_DATABASE_URL naming a
// throwaway PostgreSQL. Where the variable is already set, that server is used instead.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startThrowawayPostgres } from './server';

async function run([command, ...args]: string[]): Promise<number> {
  if (!command) throw new Error('Name a command to run with TEST_DATABASE_URL set.');
  const given = process.env.TEST_DATABASE_URL;
  const server = given ? undefined : await startThrowawayPostgres();
  try {
    const child = spawn(command, args, {
      stdio: 'inherit',
      env: { ...process.env, TEST_DATABASE_URL: server?.url ?? given },
    });
    for (const signal of ['SIGINT', 'SIGTERM'] as const) {
      process.on(signal, () => child.kill(signal));
    }
    await once(child, 'exit');
    return child.exitCode ?? 1;
  } finally {
    await server?.stop();
  }
}

try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
