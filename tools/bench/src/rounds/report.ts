import { writeFileSync } from 'node:fs';
import type { Result } from './interleave';
import type { RoundOptions } from './options';
import { sum } from './statistics';

export type Row = Record<string, string | number>;

export const figure = (value: number): string =>
  value.toLocaleString('en', { maximumFractionDigits: value < 10 ? 2 : value < 100 ? 1 : 0 });

export const verdict = (met: boolean): string => (met ? 'met' : 'MISSED');

/** Prints tables as Markdown, or everything as JSON. */
export function report(
  options: RoundOptions,
  machine: object,
  results: Result[],
  tables: Record<string, Row[]>,
): void {
  const json = JSON.stringify({ machine, options, results, tables }, null, 2);
  if (options.json === true) {
    console.log(json);
    return;
  }
  if (options.json) writeFileSync(options.json, `${json}\n`);
  const facts = Object.entries(machine).map(([name, value]) => `${name} ${String(value)}`);
  console.log(`\n${facts.join(', ')}`);
  const all = { 'Throughput, latency and CPU for each operation': results.map(rowOf), ...tables };
  for (const [title, rows] of Object.entries(all)) console.log(`\n${title}\n\n${table(rows)}`);
  if (options.profile) console.log("\nProfiling adds to Postern's time and memory.");
}

function rowOf({ job, side, rate, rates, p50Ms, p99Ms, cpu }: Result): Row {
  const servers = Object.entries(cpu.servers);
  return {
    job,
    side,
    'median /s': figure(rate),
    range: `${figure(Math.min(...rates))}–${figure(Math.max(...rates))}`,
    'p50 ms': figure(p50Ms),
    'p99 ms': figure(p99Ms),
    'servers µs': figure(sum(Object.values(cpu.servers))),
    'PostgreSQL µs': figure(cpu.postgres),
    'generator µs': figure(cpu.generator),
    'by server': servers.length > 1 ? servers.map((entry) => entry.join(' ')).join(', ') : '',
  };
}

function table(rows: Row[]): string {
  if (!rows[0]) return 'None.';
  const columns = Object.keys(rows[0]).map((name) => {
    const cells = [name, '', ...rows.map((row) => String(row[name]))];
    const width = Math.max(...cells.map(({ length }) => length));
    return cells.map((cell, line) => cell.padEnd(width, line === 1 ? '-' : ' '));
  });
  const line = (at: number): string => `| ${columns.map((cells) => cells[at]).join(' | ')} |`;
  return Array.from({ length: rows.length + 2 }, (_, at) => line(at)).join('\n');
}
