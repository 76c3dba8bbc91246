import { readdirSync, readFileSync } from 'node:fs';

// Linux reports CPU time in hundredths of a second on every common architecture.
const TICK_MS = 10;

function stat(pid: number | string): { parent: number; cpuMs: number } {
  const text = readFileSync(`/proc/${pid}/stat`, 'latin1');
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  // User and system time: its own, then that of its children that have ended.
  const ticks = fields.slice(11, 15).reduce((total, field) => total + Number(field), 0);
  return { parent: Number(fields[1]), cpuMs: ticks * TICK_MS };
}

/** Of all its threads. */
export const cpuMsOf = (pid: number): number => stat(pid).cpuMs;

export function cpuMsWithChildren(pid: number): number {
  let total = cpuMsOf(pid);
  for (const name of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      const { parent, cpuMs } = stat(name);
      if (parent === pid) total += cpuMs;
    } catch {
      // It ended after it was listed.
    }
  }
  return total;
}

/** The most that it has held resident since it started, in millions of bytes. */
export function peakMegabytesOf(pid: number): number {
  const kibibytes = /^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1];
  return Math.round((Number(kibibytes) * 1024) / 1e6);
}
