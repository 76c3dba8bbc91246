import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { Failure } from '../admin/failure';

const HEADING = '# Secrets for this service alone. Put no quotes around values.\n';
const SETTING = /^[ \t\uFEFF]*(?:export +)?(\w+)[ \t]*=(.*)$/gm;

/** A file of `NAME=value` lines, which is only ever added to. */
export class EnvFile {
  readonly added: string[] = [];
  private readonly values = new Map<string, string>();
  private readonly text: string;
  private addition = '';

  constructor(readonly path: string) {
    this.text = existsSync(path) ? readFileSync(path, 'utf8') : '';
    if (this.text.includes('\0')) throw new Failure(`${path} is not UTF-8 text. Save it as UTF-8.`);
    for (const [, name = '', value = ''] of this.text.matchAll(SETTING)) {
      this.values.set(name, value.trim());
    }
  }

  /** Whether it has a line for the variable, even a blank one. */
  names(name: string): boolean {
    return this.values.has(name) || this.values.has(`${name}_FILE`);
  }

  valueOf(name: string): string | undefined {
    return this.values.get(name) || undefined;
  }

  add(name: string, value: string, comment: string): void {
    this.values.set(name, value);
    this.added.push(name);
    this.addition += `\n# ${comment}\n${name}=${value}\n`;
  }

  save(): void {
    if (!this.addition) return;
    const lead = this.text ? (this.text.endsWith('\n') ? '' : '\n') : HEADING;
    appendFileSync(this.path, lead + this.addition, { mode: 0o600, flush: true });
  }
}
