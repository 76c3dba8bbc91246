import type { Schema } from './config-schema';
import { code } from './markdown';

/** A row for each key under `schema`, at any depth: key, type, default and meaning. */
export function settingRows(schema: Schema, prefix = ''): string[][] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, setting]) =>
    rowsOf(prefix + name, setting, schema.required?.includes(name) ?? false),
  );
}

function rowsOf(key: string, setting: Schema, required: boolean): string[][] {
  if (!setting.description) throw new Error(`The setting ${key} has no description.`);
  const row = [code(key), typeOf(setting), defaultOf(setting, required), setting.description];
  if (isRate(setting)) return [row];
  const { items, additionalProperties: entry } = setting;
  return [
    row,
    ...settingRows(setting, `${key}.`),
    ...settingRows(items ?? {}, `${key}[].`),
    ...settingRows(entry || {}, `${key}.NAME.`),
  ];
}

const isRate = ({ properties = {} }: Schema): boolean =>
  Object.keys(properties).join() === 'max,window';

function typeOf(setting: Schema): string {
  const { type = 'any', anyOf, items, minimum, maximum } = setting;
  if (anyOf) return anyOf.map(typeOf).join(', or ');
  if (setting.const) return code(setting.const);
  // Too many to read in a cell; the meaning says where they are.
  if (setting.enum && setting.enum.length <= 10) return setting.enum.map(code).join(', ');
  if (items) return `list of ${typeOf(items)}`;
  if (isRate(setting)) return 'rate';
  if (minimum !== undefined && maximum !== undefined && maximum < Number.MAX_SAFE_INTEGER)
    return `${minimum} to ${maximum}`;
  return { string: 'text', object: 'map', boolean: '`true`, `false`' }[type] ?? type;
}

function defaultOf(setting: Schema, required: boolean): string {
  if (required) return 'required';
  const text = setting.default === undefined ? '{}' : JSON.stringify(setting.default);
  return text === '{}' ? '' : code(text.replace(/"([a-z]\w*)"/gi, '$1').replace(/[:,]/g, '$& '));
}
