import { execFile } from 'node:child_process';
import type { Env } from '@postern/config';

interface RunOptions {
  cwd?: string;
  env?: Env;
  input?: string;
}

/** What npm and Nx tell the scripts that they run about this checkout. */
const OF_THIS_RUN =
  /^(NODE_ENV|INIT_CWD|NX_.*|GIT_.*|npm_(?!config_(cache|registry|userconfig)$).*)$/;

/** Runs a command as from a fresh shell, and gives its output. Packages come from npm's cache first. */
export function run(
  [command = '', ...args]: string[],
  { cwd, env, input }: RunOptions = {},
): Promise<string> {
  const shell = Object.entries(process.env).filter(([name]) => !OF_THIS_RUN.test(name));
  const npm = {
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  return new Promise((resolve, reject) => {
    const child = execFile(
      command,
      args,
      { cwd, env: { ...Object.fromEntries(shell), ...npm, ...env }, maxBuffer: 2 ** 26 },
      (error, stdout) => {
        if (error) reject(new Error(`${error.message}\n${stdout}`));
        else resolve(stdout);
      },
    );
    // A command that reads no input may have closed it; its status tells how it went.
    child.stdin?.on('error', () => undefined).end(input);
  });
}
