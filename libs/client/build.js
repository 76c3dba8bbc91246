// node libs/client/build.js [FOLDER]: writes the package, ready for `npm pack`, to dist/client.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const ROOT = 'libs/client';
const [given] = process.argv.slice(2);
const out = given ?? 'dist/client';
if (!given) rmSync(out, { recursive: true, force: true });

await build({
  entryPoints: [`${ROOT}/src/index.ts`, `${ROOT}/src/server.ts`],
  outdir: out,
  bundle: true,
  // So that both entries have the same PosternError.
  splitting: true,
  platform: 'browser',
  format: 'esm',
  target: 'es2020',
});

const tsc = ['node_modules/typescript/bin/tsc', '-p', ROOT, '--rootDir', `${ROOT}/src`];
const declarations = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--noCheck'];
execFileSync(process.execPath, [...tsc, ...declarations, '--outDir', out], { stdio: 'inherit' });
for (const name of readdirSync(out, { recursive: true }).filter((each) => each.endsWith('.d.ts'))) {
  // Projects on `moduleResolution: nodenext` need the extension.
  const path = join(out, name);
  writeFileSync(path, readFileSync(path, 'utf8').replace(/(from '\.[^']+)'/g, "$1.js'"));
}

for (const name of ['package.json', 'README.md']) copyFileSync(join(ROOT, name), join(out, name));
// The server entry has jose bundled into it.
copyFileSync('node_modules/jose/LICENSE.md', join(out, 'LICENSE-jose.md'));
