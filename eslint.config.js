import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const TYPESCRIPT = ['**/*.ts', '**/*.tsx'];
const TESTS = ['**/*.spec.ts', '**/*.spec.tsx', '**/*.fixture.ts'];

/** Nothing imports an app, and what ships in an image imports libraries only. */
const boundaries = (shippedMayImport) => [
  'error',
  {
    // Tests use the tools that are built on the library under test; that is no cycle in the product.
    ignoredCircularDependencies: [
      ['testing', '*'],
      ['sandbox', '*'],
    ],
    depConstraints: [
      { sourceTag: 'type:app', onlyDependOnLibsWithTags: shippedMayImport },
      { sourceTag: 'type:lib', onlyDependOnLibsWithTags: shippedMayImport },
      { sourceTag: 'type:tool', onlyDependOnLibsWithTags: ['type:lib', 'type:tool'] },
    ],
  },
];

export default tseslint.config(
  { ignores: ['dist', '.nx', '.postern'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: TYPESCRIPT,
    extends: [tseslint.configs.strictTypeChecked],
    plugins: { '@nx': nx },
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@nx/enforce-module-boundaries': boundaries(['type:lib']),
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: TESTS,
    extends: [tseslint.configs.disableTypeChecked],
    rules: {
      '@nx/enforce-module-boundaries': boundaries(['type:lib', 'type:tool']),
      '@typescript-eslint/explicit-function-return-type': 'off',
    },
  },
);
