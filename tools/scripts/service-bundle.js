// A service is built into one file with its packages inside. It starts in a third of the time, takes
// less memory, and its image needs almost nothing else.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Native code cannot be bundled, so these stay in node_modules. */
const NATIVE = ['bcrypt'];

/** Nest's optional packages, which it loads only for features that we do not use. */
const OPTIONAL = [
  'class-transformer',
  '@fastify/multipart',
  '@fastify/static',
  '@fastify/view',
  '@nestjs/microservices',
  '@nestjs/platform-express',
  '@nestjs/websockets',
];

export const SERVICE_OPTIONS = {
  external: [...NATIVE, ...OPTIONAL],
  mainFields: ['module', 'main'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  // Names stay, so a stack trace can be read without the source map.
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'none',
  sourcesContent: false,
  metafile: true,
};

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function licenceOf(folder) {
  const { name, version, license } = manifestOf(folder);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `## ${name} ${version}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}\n`;
}

/** Says what is inside the bundle, for scanners and for the packages' licences, and what it still needs. */
export function describeBundle(metafile, out) {
  const { inputs, imports } = metafile.outputs[`${out}/main.js`];
  const folderOf = (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [];
  const folders = [...new Set(Object.keys(inputs).flatMap(folderOf))].sort();
  const bundled = folders.map(manifestOf).map(({ name, version }) => ({ name, version }));
  const native = NATIVE.filter((name) => imports.some(({ path }) => path === name));
  writeFileSync(join(out, 'packages.json'), JSON.stringify({ bundled, native }, null, 2));
  writeFileSync(join(out, 'THIRD-PARTY-LICENSES.md'), folders.map(licenceOf).join('\n'));
}

/** One character past Latin-1, in some package's pattern, makes V8 hold the whole source at twice the size. */
export function escapeToAscii(path) {
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\u0080-\uffff]/g, escape));
}
