import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { WebSocket } from 'undici';
import { sum } from './statistics';

const FOLDER = 'dist/profiles';
const SHOWN = 25;

/** Samples a server's main thread through its inspector. Returns the way to stop and save. */
export async function startProfile(port: number): Promise<(name: string) => Promise<void>> {
  const listing = await fetch(`http://127.0.0.1:${port}/json/list`);
  const [target] = (await listing.json()) as [{ webSocketDebuggerUrl: string }];
  const socket = new WebSocket(target.webSocketDebuggerUrl);
  await once(socket, 'open');
  const ask = async (method: string): Promise<unknown> => {
    socket.send(JSON.stringify({ id: 1, method }));
    const [{ data }] = (await once(socket, 'message')) as [{ data: string }];
    return (JSON.parse(data) as { result: unknown }).result;
  };
  await ask('Profiler.enable');
  await ask('Profiler.start');

  return async (name) => {
    const { profile } = (await ask('Profiler.stop')) as Profiler.StopReturnType;
    socket.close();
    const path = `${FOLDER}/${name}.cpuprofile`;
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(path, JSON.stringify(profile));
    console.error(`\n${path}: ${topFunctions(profile)}\n`);
  };
}

function topFunctions({ nodes, samples = [], timeDeltas = [] }: Profiler.Profile): string {
  const labels = new Map(
    nodes.map(({ id, callFrame: { functionName, url, lineNumber } }) => {
      const place =
        url && `  ${url.replace(/.*\/node_modules\/|^file:.*?\/dist\//, '')}:${lineNumber + 1}`;
      return [id, (functionName || '(anonymous)') + place];
    }),
  );
  const selfMs = new Map<string, number>();
  samples.forEach((id, at) => {
    const label = labels.get(id) ?? '';
    selfMs.set(label, (selfMs.get(label) ?? 0) + (timeDeltas[at + 1] ?? 0) / 1000);
  });
  selfMs.delete('(idle)');
  const [busy, total] = [sum([...selfMs.values()]), sum(timeDeltas) / 1000];
  const heading = `busy for ${busy.toFixed(0)} of ${total.toFixed(0)} ms`;
  if (busy < total / 50) return heading;
  const top = [...selfMs].sort(([, a], [, b]) => b - a).slice(0, SHOWN);
  const lines = top.map(
    ([label, ms]) =>
      `${((100 * ms) / busy).toFixed(1).padStart(6)}% ${ms.toFixed(0).padStart(6)} ms  ${label}`,
  );
  return [`${heading}; by self time:`, ...lines].join('\n');
}
