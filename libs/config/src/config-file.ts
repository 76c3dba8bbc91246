import { parseDocument } from 'yaml';
import { z } from 'zod';
import { appFaults } from './app-rules';
import { type AppConfig, appSchema } from './app.schema';
import { Apps } from './apps';
import { Faults } from './faults';
import { APP_KEY, fileSchema, type Lifetimes, type Limits } from './file.schema';
import { readTextFile } from './text-file';

export interface ConfigFile {
  apps: Apps;
  limits: Limits;
  lifetimes: Lifetimes;
}

const topLevel = fileSchema.extend({ apps: z.unknown().optional() });
const withApps = z.object({ apps: z.record(z.string(), z.unknown()) });

/** Reads `postern.yaml` alone, for tools that need no service's environment. */
export function loadConfigFile(path: string, production: boolean): ConfigFile {
  const faults = new Faults();
  const file = readConfigFile(path, production, faults);
  faults.throwIfAny();
  return file;
}

/** Parts that have faults are left out or defaulted, so that the rest can still be checked. */
export function readConfigFile(path: string, production: boolean, faults: Faults): ConfigFile {
  const document = readYaml(path, faults);
  const top = topLevel.safeParse(document ?? {});
  if (!top.success) faults.addIssues(top.error);
  const { default_app: defaultKey, limits, lifetimes } = top.data ?? topLevel.parse({});

  const entries = Object.entries(withApps.safeParse(document).data?.apps ?? {});
  if (document !== undefined && entries.length === 0)
    faults.add('apps', 'must name at least one app');
  if (defaultKey !== undefined && !entries.some(([key]) => key === defaultKey)) {
    faults.add('default_app', `"${defaultKey}" is not one of the apps`);
  }

  const apps: AppConfig[] = [];
  for (const [key, input] of entries) {
    const app = readApp(key, input, faults);
    if (!app) continue;
    for (const [setting, message] of appFaults(app, apps, production)) {
      faults.add(`apps.${key}.${setting}`, message);
    }
    apps.push(app);
  }
  return { apps: new Apps(apps, defaultKey), limits, lifetimes };
}

function readApp(key: string, input: unknown, faults: Faults): AppConfig | undefined {
  if (!APP_KEY.test(key)) {
    faults.add(
      `apps.${key}`,
      'an app key is lower-case letters, digits and dashes, and starts with a letter',
    );
  }
  const { data, error } = appSchema.safeParse(input ?? {});
  if (data) return { ...data, key, name: data.name ?? key, client_id: data.client_id ?? key };
  faults.addIssues(error, ['apps', key]);
  return undefined;
}

function readYaml(path: string, faults: Faults): unknown {
  try {
    const document = parseDocument(readTextFile(path).replace(/\r\n?/g, '\n'), { merge: true });
    for (const { message } of document.errors) faults.add(path, message.replace(/:?\n[^]*/, ''));
    return document.errors.length > 0 ? undefined : document.toJS();
  } catch (error) {
    faults.add(path, `cannot be read: ${(error as Error).message}`);
    return undefined;
  }
}
