import type { z } from 'zod';

/** Stops start-up with every fault at once, so that one edit can fix them all. */
export class ConfigError extends Error {
  constructor(readonly faults: readonly string[]) {
    super(`The configuration cannot be used:\n${faults.map((fault) => `  - ${fault}`).join('\n')}`);
    this.name = 'ConfigError';
  }
}

export class Faults {
  private readonly found = new Set<string>();

  add(key: string, message: string): void {
    this.found.add(`${key}: ${message}`);
  }

  addIssues(error: z.ZodError, prefix: string[] = []): void {
    for (const issue of error.issues) {
      const path = [...prefix, ...issue.path.map(String)];
      if (issue.code === 'unrecognized_keys') {
        for (const key of issue.keys) this.add([...path, key].join('.'), 'is not a known setting');
      } else {
        this.add(path.join('.') || 'the file', issue.message);
      }
    }
  }

  throwIfAny(): void {
    if (this.found.size > 0) throw new ConfigError([...this.found]);
  }
}
