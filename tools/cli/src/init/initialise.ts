import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfigFile } from '@postern/config';
import { BUILT_AS, type Service, SERVICES } from '../services';
import { CONFIG_TEMPLATE } from './config-template';
import { EnvFile } from './env-file';
import { type Needed, neededVariables } from './needed-variables';

/** Writes whatever the folder lacks, and returns what to tell the operator. */
export function initialise(folder: string): string[] {
  const configPath = join(folder, 'postern.yaml');
  const secrets = join(folder, 'secrets');
  mkdirSync(folder, { recursive: true });
  const wroteConfig = create(configPath, CONFIG_TEMPLATE);
  const needed = [...neededVariables(loadConfigFile(configPath, false))];
  const files = Object.fromEntries(
    SERVICES.map((service) => [service, new EnvFile(join(secrets, `${BUILT_AS[service]}.env`))]),
  ) as Record<Service, EnvFile>;

  const blanks: string[] = [];
  for (const variable of needed) {
    const { name, comment } = variable;
    const holders = variable.holders.map((service) => files[service]);
    const value = valueFor(variable, holders);
    for (const file of holders) {
      if (!file.names(name)) file.add(name, value, comment);
      if (!file.valueOf(name) && !file.valueOf(`${name}_FILE`))
        blanks.push(`  ${name} in ${file.path}`);
    }
  }

  mkdirSync(secrets, { recursive: true, mode: 0o700 });
  create(join(secrets, '.gitignore'), '*\n');
  const changed = Object.values(files).filter(({ added }) => added.length > 0);
  for (const file of changed) file.save();

  const done = [
    ...(wroteConfig ? [`Wrote ${configPath}: put your own apps and addresses in it.`] : []),
    ...changed.map(({ path, added }) => `Added to ${path}: ${added.join(', ')}`),
  ];
  return [
    ...(done.length > 0 ? done : ['Nothing was added.']),
    ...(blanks.length > 0 ? ['', 'Still to fill in:', ...blanks] : []),
  ];
}

/** A shared secret is copied from the services that have it. A fresh one would not match theirs. */
function valueFor({ name, make }: Needed, holders: EnvFile[]): string {
  const existing = holders.filter((file) => file.names(name));
  if (existing.length === 0) return make?.() ?? '';
  const [only = '', other] = new Set(existing.flatMap((file) => file.valueOf(name) ?? []));
  return other === undefined ? only : '';
}

function create(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
