import { APP_KEY, fileSchema } from '@postern/config';
import { z } from 'zod';

/** The parts of JSON Schema that the settings use. */
export interface Schema {
  type?: string;
  description?: string;
  default?: unknown;
  enum?: string[];
  const?: string;
  minimum?: number;
  maximum?: number;
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | false;
}

/** `postern.yaml` as it is written, before defaults are filled in. */
export function configSchema(): Schema {
  const schema = z.toJSONSchema(fileSchema, {
    io: 'input',
    target: 'draft-7',
    override: ({ zodSchema, jsonSchema }) => {
      // Start-up checks these apart from the schema, so that one app's fault hides no other's.
      if (zodSchema === fileSchema.shape.apps)
        Object.assign(jsonSchema, { minProperties: 1, propertyNames: { pattern: APP_KEY.source } });
    },
  });
  return { title: 'postern.yaml', ...schema } as Schema;
}
