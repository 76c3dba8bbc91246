import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { BUILT_AS, type Service, SERVICES } from '@postern/cli';

/** Guards that a run can take out, to show that the checker notices. */
export const GUARDS = {
  'one-time-token': { service: 'handoff', from: /AND NOT redeemed AND/, to: 'AND' },
  revocation: {
    service: 'gateway',
    from: /if\s*\(!change\)\s*return\s+principal;/,
    to: 'if (!change?.role) return principal;',
  },
} satisfies Record<string, { service: Service; from: RegExp; to: string }>;

export type Guard = keyof typeof GUARDS;

/** Makes `folder` a workspace with copies of the built services, which a later build cannot change. */
export function copyBundles(folder: string, broken: Guard[]): void {
  mkdirSync(folder);
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  writeFileSync(join(folder, 'package.json'), readFileSync('package.json'));
  for (const service of SERVICES) {
    const built = join('dist', BUILT_AS[service]);
    if (!existsSync(built)) throw new Error(`${built} is missing. Run \`npm run build\`.`);
    let code = readFileSync(join(built, 'main.js'), 'utf8');
    for (const guard of broken.filter((name) => GUARDS[name].service === service)) {
      const parts = code.split(GUARDS[guard].from);
      if (parts.length !== 2)
        throw new Error(`The ${guard} guard is not in ${built} exactly once.`);
      code = parts.join(GUARDS[guard].to);
    }
    mkdirSync(join(folder, built), { recursive: true });
    writeFileSync(join(folder, built, 'main.js'), code);
  }
}
