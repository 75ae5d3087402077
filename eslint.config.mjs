import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The clients of worker/sequence. None imports another. */
const CLIENTS = ['detect', 'track', 'overlay', 'restore', 'correct'];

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
  ...CLIENTS.map((name) =>
    forbid(
      [`worker/${name}/**`],
      ...outsideWorker,
      folder(...CLIENTS.filter((other) => other !== name), 'jobs', 'viewer'),
    ),
  ),
  forbid(['worker/sequence/**'], ...outsideWorker, folder(...CLIENTS, 'media')),
  forbid(['worker/{motion,picture}/**'], ...outsideWorker, folder(...CLIENTS, 'media', 'sequence')),
  forbid(
    ['worker/solver/**'],
    ...outsideWorker,
    folder(...CLIENTS, 'media', 'sequence', 'motion', 'picture'),
  ),
  forbid(
    ['worker/kernels/**'],
    ...outsideWorker,
    folder(...CLIENTS, 'media', 'sequence', 'motion', 'solver'),
  ),
);
