import { withoutControls } from '@postern/sandbox';

const ROUTINE = ['debug', 'info'];
const OBVIOUS = ['time', 'service'];

/** A service's log line for a person to read, or undefined for routine ones unless `verbose`. */
export function formatLogLine(service: string, line: string, verbose: boolean): string | undefined {
  const label = service.padEnd(8);
  const entry = parse(line);
  if (!entry) return withoutControls(`${label} ${line}`);

  const { level, msg = '', stack, ...fields } = entry;
  const severity = show(level);
  if (!verbose && ROUTINE.includes(severity)) return undefined;
  const details = Object.entries(fields)
    .filter(([name]) => !OBVIOUS.includes(name))
    .map(([name, value]) => ` ${name}=${show(value)}`);
  if (stack) details.push(`\n${show(stack)}`);
  const text = `${label} ${severity.padEnd(5)} ${show(msg)}${details.join('')}`;
  return withoutControls(text).trimEnd().replaceAll('\n', '\n    ');
}

function parse(line: string): Record<string, unknown> | undefined {
  try {
    const entry = JSON.parse(line) as Record<string, unknown>;
    return 'level' in entry ? entry : undefined;
  } catch {
    return undefined;
  }
}

function show(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
