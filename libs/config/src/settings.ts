import type { z } from 'zod';
import type { Faults } from './faults';

export interface Settings<Values> {
  values: Values;
  /** The settings that had a fault, and hold their default instead. */
  faulty: Set<string>;
}

/** Checks a map of optional settings. A faulty one is set aside, so that it hides no other fault. */
export function readSettings<Schema extends z.ZodObject>(
  schema: Schema,
  input: unknown,
  path: string[],
  faults: Faults,
): Settings<z.output<Schema>> {
  const result = schema.safeParse(input ?? {}, { error: explainYamlSlip });
  if (result.success) return { values: result.data, faulty: new Set() };
  faults.addIssues(result.error, path);
  const faulty = new Set(result.error.issues.map((issue) => String(issue.path[0])));
  const sound = Object.entries(input ?? {}).filter(
    ([name]) => Object.hasOwn(schema.shape, name) && !faulty.has(name),
  );
  return { values: schema.parse(Object.fromEntries(sound)), faulty };
}

function explainYamlSlip(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'invalid_type') return undefined;
  const { input, expected } = issue;
  if (input === undefined) return 'is required';
  if (input === null) return 'has no value; remove it, or quote a value that starts with #';
  if (expected === 'array') return 'must be a list, such as [one, two]';
  if (expected === 'string' && typeof input !== 'object') return 'must be text; put it in quotes';
  if (expected === 'number' && typeof input === 'string') {
    return 'must be a number, with no quotes or unit';
  }
  return undefined;
}
