import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Env } from '@postern/config';

const PROGRAMS = {
  chromium: {
    setting: 'CHROMIUM_PATH',
    names: [
      'chromium',
      'chromium-browser',
      'google-chrome',
      'google-chrome-stable',
      'Google Chrome',
    ],
    install: 'apt-get install chromium',
  },
  'redis-server': {
    setting: 'REDIS_SERVER_PATH',
    names: ['redis-server', 'valkey-server'],
    install: 'apt-get install redis-server',
  },
  nginx: { setting: 'NGINX_PATH', names: ['nginx'], install: 'apt-get install nginx-light' },
  pgbouncer: {
    setting: 'PGBOUNCER_PATH',
    names: ['pgbouncer'],
    install: 'apt-get install pgbouncer',
  },
  kubectl: {
    setting: 'KUBECTL_PATH',
    names: ['kubectl'],
    install: 'version 1.27 or later, from kubernetes.io',
  },
};
export type Program = keyof typeof PROGRAMS;

export type Search =
  { verdict: 'found'; path: string } | { verdict: 'skip' | 'fail'; reason: string };

/** Where programs live that are often not on PATH. */
const OTHER_FOLDERS = ['/usr/sbin', '/Applications/Google Chrome.app/Contents/MacOS'];

export function searchFor(program: Program, env: Env, otherFolders = OTHER_FOLDERS): Search {
  const { setting, names, install } = PROGRAMS[program];
  const chosen = env[setting];
  const folders = [...(env.PATH ?? '').split(delimiter).filter(Boolean), ...otherFolders];
  const path = (chosen ? [chosen] : names)
    .flatMap((name) => (name.includes('/') ? [name] : folders.map((at) => resolve(at, name))))
    .find(isProgram);
  if (path) return { verdict: 'found', path };
  if (chosen) return { verdict: 'fail', reason: `${setting} is ${chosen}, which is no program` };
  return {
    verdict: env.POSTERN_NO_SKIP === '1' ? 'fail' : 'skip',
    reason: `${program} was not found: install it (${install}) or set ${setting}`,
  };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
