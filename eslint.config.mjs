import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const folder = (...names) => ({
  regex: `^(\\.\\./)+(${names.join('|')})/`,
  message: 'Imports point one way: see docs/architecture.md.',
});
const electron = { regex: '^electron($|/)', message: 'Only main/desktop imports Electron.' };
const node = { regex: '^node:', message: 'This folder also runs outside Node.' };
const outsideWorker = [electron, folder('main', 'renderer')];
const forbid = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  globalIgnores(['dist', 'release', 'test-results', '**/.cache']),
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{common,main,worker,renderer,scripts}/**/*.{ts,mts,tsx}'],
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-invalid-void-type': 'off',
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  { files: ['renderer/**'], ...reactHooks.configs.flat.recommended },
  forbid(['common/**'], electron, node, folder('main', 'worker', 'renderer')),
  forbid(['renderer/**'], electron, node, folder('main', 'worker')),
  forbid(['main/**'], electron, folder('worker', 'renderer')),
  forbid(['main/desktop/**'], folder('worker', 'renderer')),
  forbid(['worker/**'], ...outsideWorker),
  forbid(['worker/solver/**'], ...outsideWorker, folder('restore', 'detect', 'motion', 'media', 'picture')),
  forbid(['worker/kernels/**'], ...outsideWorker, folder('restore', 'detect', 'motion', 'media', 'solver')),
);
