import { parseDocument } from 'yaml';
import { z } from 'zod';
import { appFaults, NEEDS_HTTPS } from './app-rules';
import { type AppConfig, appSchema } from './app.schema';
import { Apps } from './apps';
import { Faults } from './faults';
import { APP_KEY, fileSchema, type Lifetimes, type Limits } from './file.schema';
import { readSettings } from './settings';
import { readTextFile } from './text-file';
import type { Webhook } from './webhooks.schema';

export interface ConfigFile {
  apps: Apps;
  limits: Limits;
  lifetimes: Lifetimes;
  webhooks: Webhook[];
}

const topLevel = fileSchema.extend({ apps: z.unknown().optional() });
const withApps = z.object({ apps: z.record(z.string(), z.unknown()) });
/** In an indent or after a key, where it looks like a space and YAML does not take it for one. */
const ODD_SPACE = /^ *(\t|([\w-]+:)?\u00a0)/;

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
  const top = readSettings(topLevel, document, [], faults);
  const { default_app: defaultKey, limits, lifetimes } = top.values;

  const entries = Object.entries(withApps.safeParse(document).data?.apps ?? {});
  const keys = entries.map(([key]) => key);
  if (document !== undefined && keys.length === 0) faults.add('apps', 'must name at least one app');
  if (defaultKey !== undefined && !keys.includes(defaultKey)) {
    faults.add('default_app', `"${defaultKey}" is not one of the apps`);
  }

  const apps: AppConfig[] = [];
  for (const [key, input] of entries) {
    const keyFault = appKeyFault(key, keys);
    if (keyFault) faults.add(`apps.${key}`, keyFault);
    const { values, faulty } = readSettings(appSchema, input, ['apps', key], faults);
    const app = { ...values, key, name: values.name ?? key, client_id: values.client_id ?? key };
    for (const [setting, message] of appFaults(app, apps, production)) {
      if (!faulty.has(setting)) faults.add(`apps.${key}.${setting}`, message);
    }
    // These decide which variables the app needs; a guess would ask for the wrong ones.
    if (!keyFault && !faulty.has('methods') && !faulty.has('tokens')) apps.push(app);
  }

  const webhooks = Object.entries(top.values.webhooks).map(([key, webhook]) => ({
    ...webhook,
    key,
  }));
  for (const { key, url, apps: named = [] } of webhooks) {
    if (production && url.startsWith('http:')) faults.add(`webhooks.${key}.url`, NEEDS_HTTPS);
    for (const app of named)
      if (!keys.includes(app))
        faults.add(`webhooks.${key}.apps`, `"${app}" is not one of the apps`);
  }
  return { apps: new Apps(apps, defaultKey), limits, lifetimes, webhooks };
}

function appKeyFault(key: string, keys: string[]): string | undefined {
  if (!APP_KEY.test(key)) {
    return 'an app key is up to 40 lower-case letters, digits and dashes, and starts with a letter';
  }
  const twin = keys.find((other) => key === `${other}-file`);
  return twin && `its variables would be read as the _FILE variables of ${twin}; rename it`;
}

function readYaml(path: string, faults: Faults): unknown {
  try {
    const text = readTextFile(path).replace(/\r\n?/g, '\n');
    const document = parseDocument(text, { merge: true });
    // A warning is a misreading too: `!env NAME` would become the text NAME.
    const problems = [...document.errors, ...document.warnings];
    for (const { message } of problems) faults.add(path, message.replace(/:?\n[^]*/, ''));
    if (problems.length === 0) return document.toJS();
    const line = text.split('\n').findIndex((row) => ODD_SPACE.test(row)) + 1;
    if (line > 0) faults.add(path, `line ${line} has a tab or no-break space; use plain spaces`);
  } catch (error) {
    faults.add(path, `cannot be read: ${(error as Error).message}`);
  }
  return undefined;
}
