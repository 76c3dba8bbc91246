import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';

export async function run(cwd: string, command: string, ...args: string[]) {
  const { stdout } = await promisify(execFile)(command, args, { cwd }).catch((error) => {
    throw new Error(error.message + error.stdout);
  });
  return stdout.trim();
}

/** A project outside the checkout, with nothing in it but the packed client. */
export async function emptyProject() {
  const root = mkdtempSync(join(process.env.POSTERN_TEST_TMP ?? tmpdir(), 'project-'));
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  };
  const npm = (...args) => run(root, 'npm', ...args, '--offline', '--cache', join(root, '.npm'));
  write('package.json', '{"private": true, "type": "module"}');
  await run('.', process.execPath, 'libs/client/build.js', join(root, 'built'));
  await npm('install', '--no-audit', `./${await npm('pack', './built', '--silent')}`);

  return {
    root,
    write,
    /** Strictly, and with the package's own declarations checked too. */
    compile: (...files: string[]) =>
      run(
        root,
        process.execPath,
        resolve('node_modules/typescript/bin/tsc'),
        ...['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'],
        ...['--typeRoots', resolve('node_modules/@types'), ...files],
      ),
    /** A script that sets the global `guide` to these modules, by name. */
    async bundle(folder: string, names: string[]) {
      const contents = names.map((name) => `export * as '${name}' from './${name}.js';`).join('');
      const stdin = { contents, resolveDir: join(root, folder) };
      const result = await build({ stdin, bundle: true, write: false, globalName: 'guide' });
      return result.outputFiles[0].text;
    },
  };
}

/** A guide's blocks in one language, with real addresses in place of its examples. */
export function blocksOf(guide: string, language: string, addresses: Record<string, string>) {
  const text = readFileSync(`docs/${guide}.md`, 'utf8').replace(
    /https:\/\/(\w+)\.example\.com/g,
    (example, host) => addresses[host] ?? example,
  );
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);
}
