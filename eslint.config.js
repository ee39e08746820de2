import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Each layer may import only those before it.
const LAYERS = ['memory', 'types', 'allocators', 'storage', 'iterators', 'algorithms', 'containers', 'sync', 'segment', 'node', 'entries'];

function layerRules(layer, depth) {
  const later = LAYERS.slice(depth + 1).join('|');
  const patterns = [{ regex: `^((\\.\\./)+|#\\w+/)(${later})/`, message: 'Imports point one way: see docs/architecture.md.' }];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (layer !== 'node') {
    patterns.push({ regex: '^[^.#]', message: 'Only src/node may import a package or a Node module.' });
    rules['no-restricted-globals'] = ['error', 'process', 'Buffer', 'require'];
  }
  return { files: [`src/${layer}/**`], rules };
}

export default tseslint.config(
  { ignores: ['dist', 'coverage', 'docs/api', '**/node_modules'] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.nodeBuiltin } },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error', 'no-var': 'error', 'prefer-const': 'error' },
  },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      'max-len': ['error', { code: 140, ignoreStrings: true, ignoreTemplateLiterals: true }],
    },
  },
  LAYERS.slice(0, -1).map(layerRules),
  { files: ['docs/examples/browser/**', 'spec/browser/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.cjs'], languageOptions: { globals: globals.commonjs } },
  { files: ['**/jest.test.js'], languageOptions: { globals: { ...globals.node, ...globals.jest } } },
  { files: ['spec/types/**'], rules: { '@typescript-eslint/no-unused-expressions': 'off' } },
);
