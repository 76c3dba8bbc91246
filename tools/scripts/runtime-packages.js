import { isBuiltin } from 'node:module';
import { build } from 'esbuild';

/** The packages that a bundle imports, statically or with import(). */
export async function importedPackages(bundle) {
  const { metafile } = await build({
    entryPoints: [bundle],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    metafile: true,
    write: false,
  });
  const names = Object.values(metafile.inputs)
    .flatMap(({ imports }) => imports.map(({ path }) => path))
    .filter((path) => !isBuiltin(path) && path !== '<runtime>')
    .map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);
  return [...new Set(names)].sort();
}

/** Where Node would find a package from the folder `from`, as a key of the lock file. */
function locate(packages, from, name) {
  const path = `${from && `${from}/`}node_modules/${name}`;
  if (path in packages) return path;
  if (from === '') return undefined;
  return locate(packages, from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/'))), name);
}

/**
 * The folders of these packages and of all that they need, by the lock file's `packages`.
 * Optional peers stay out unless they are imported themselves: they include the TypeScript compiler.
 */
export function lockedFolders(packages, names) {
  const folders = new Set();
  const add = (from, name) => {
    const folder = locate(packages, from, name);
    if (!folder) throw new Error(`${from} needs ${name}, which is not in package-lock.json.`);
    if (folders.has(folder)) return;
    folders.add(folder);
    const entry = packages[folder];
    const needed = [
      ...Object.keys(entry.dependencies ?? {}),
      ...Object.keys(entry.peerDependencies ?? {}).filter(
        (peer) => !entry.peerDependenciesMeta?.[peer]?.optional,
      ),
      ...Object.keys(entry.optionalDependencies ?? {}).filter((optional) =>
        locate(packages, folder, optional),
      ),
    ];
    for (const next of needed) add(folder, next);
  };
  for (const name of names) {
    if (!packages[''].dependencies[name]) {
      throw new Error(`${name} is imported at run time, so it belongs in "dependencies".`);
    }
    add('', name);
  }
  return [...folders].sort();
}
