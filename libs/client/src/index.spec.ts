import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const { outputFiles, metafile } = buildSync({
  entryPoints: ['libs/client/src/index.ts'],
  bundle: true,
  minify: true,
  write: false,
  metafile: true,
  globalName: 'postern',
  target: 'es2020',
});
const [{ text }] = outputFiles;

it('is under 8 KB minified and gzipped, and imports nothing', () => {
  expect(gzipSync(text).length).toBeLessThan(8000);
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('libs/client/'))).toEqual(
    [],
  );
});

it('says what a bare React Native lacks, and uses no weaker randomness', () => {
  const create = (more) => () =>
    runInNewContext(`${text}; postern.createClient({ url: 'https://a.test', app: 'a', ${more} })`, {
      navigator: { product: 'ReactNative' },
    });
  expect(create('')).toThrow('pass `crypto`');
  expect(create('crypto: { getRandomValues() {}, digestStringAsync() {} }')).toThrow(
    'Pass `storage`',
  );
  expect(text).not.toContain('Math.random');
});
