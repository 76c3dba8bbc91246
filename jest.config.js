import { readFileSync } from 'node:fs';
import { swcOptions } from './tools/scripts/swc-options.js';

const { paths } = JSON.parse(
  readFileSync(new URL('tsconfig.base.json', import.meta.url), 'utf8'),
).compilerOptions;

export default {
  testEnvironment: 'node',
  roots: ['apps', 'libs', 'tools'],
  testMatch: ['**/*.spec.ts', '**/*.spec.tsx'],
  extensionsToTreatAsEsm: ['.ts', '.tsx', '.css'],
  transform: {
    '\\.(css|browser\\.ts)$': '<rootDir>/tools/scripts/inline-assets.js',
    '\\.tsx$': ['@swc/jest', swcOptions({ tsx: true })],
    '\\.[tj]s$': ['@swc/jest', swcOptions({ tsx: false })],
  },
  // Fastify's plugins require() these ES modules, which Jest cannot do unless they are compiled.
  transformIgnorePatterns: [
    '^(?!.*/node_modules/(cookie|path-to-regexp|content-disposition)/).*/node_modules/',
  ],
  moduleNameMapper: {
    '^(.*)\\?inline$': '$1',
    ...Object.fromEntries(
      Object.entries(paths).map(([name, [path]]) => [`^${name}$`, `<rootDir>/${path}`]),
    ),
  },
  testTimeout: 30000,
};
