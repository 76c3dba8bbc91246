// `import text from './page.css?inline'` (or './page.browser.ts?inline') gives the bundled and
// minified asset as a string, so pages carry their own style and script and images need no files.
import { randomUUID } from 'node:crypto';
import { buildSync } from 'esbuild';

export function inlineAssetModule(path) {
  const { outputFiles } = buildSync({
    entryPoints: [path],
    bundle: true,
    minify: true,
    write: false,
    format: 'iife',
    target: ['es2020', 'chrome90', 'safari15'],
  });
  return `export default ${JSON.stringify(outputFiles[0].text.trim())};`;
}

/** The same as a Jest transformer. Never cached: Jest cannot see the files that an asset imports. */
export default {
  process: (_source, path) => ({ code: inlineAssetModule(path) }),
  getCacheKey: () => randomUUID(),
};
