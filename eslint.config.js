import js from '@eslint/js';
import prettier from 'eslint-config-prettier';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import vue from 'eslint-plugin-vue';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import typescript from 'typescript-eslint';

const node = { regex: '^node:', message: 'This code also runs in a browser.' };
const electronRuntime = { regex: '^electron(/|$)', message: 'Only electron/app may load Electron.' };
const folder = (name) => ({
  regex: `^\\.\\.?/(.*/)?${name}/`,
  message: `Imports never point into ${name}/ from here.`,
});
const forbid = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

/** Each list names folders or files from the lowest layer up. A layer never imports from a later one, not even types. */
const LAYERS = {
  shared: [
    'io',
    'text',
    'iff',
    'model',
    'dsp',
    'codecs',
    'formats',
    'marker-lists',
    'audio',
    'processing',
    'steps',
    'delivery',
    'export',
    'instruments',
    'table',
    'sample',
    'ipc',
  ],
  electron: ['files', 'jobs', 'cli', 'app'],
  renderer: ['services', 'ui', 'document', 'features', 'shell'],
  'renderer/features': [
    'playback',
    'annotations',
    'steps',
    'editing',
    'format',
    'export',
    'batch',
    'spectrogram',
    'shaping',
    'waveform',
    'recording',
    'marker-lists',
    'markers',
    'loops',
    'comments',
    'chunks',
    'measuring',
    'properties',
    'folder',
    'instrument',
  ],
};

const zones = Object.entries(LAYERS).flatMap(([parent, layers]) => {
  const folders = readdirSync(join(import.meta.dirname, parent), { withFileTypes: true });
  const unlisted = folders.find((entry) => entry.isDirectory() && !layers.includes(entry.name));
  if (unlisted) throw new Error(`${parent}/${unlisted.name} needs a place in LAYERS, in eslint.config.js`);
  return layers.slice(0, -1).map((layer, index) => ({
    target: `${parent}/${layer}`,
    from: layers.slice(index + 1).map((later) => `${parent}/${later}`),
    message: `It lies above ${parent}/${layer} in LAYERS. Move what both need down.`,
  }));
});

export default defineConfig(
  globalIgnores(['dist', 'release', 'test-results', '**/generated']),
  js.configs.recommended,
  typescript.configs.recommended,
  vue.configs['flat/recommended'],
  prettier,
  { languageOptions: { globals: globals.node } },
  { files: ['renderer/**', 'tests/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: typescript.parser } },
    rules: { 'vue/no-v-html': 'error' },
  },
  {
    files: ['{shared,electron,renderer,build}/**/*.{ts,vue}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['{shared,electron}/**/*.ts'],
    ignores: ['shared/**/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-floating-promises': 'error', '@typescript-eslint/no-unsafe-assignment': 'error' },
  },
  {
    files: ['{shared,electron,renderer}/**/*.{ts,vue}'],
    plugins: { 'import-x': importX },
    settings: { 'import-x/resolver-next': [createNodeResolver()], 'import-x/extensions': ['.ts'] },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  forbid(['shared/**'], node, electronRuntime, folder('electron'), folder('renderer')),
  forbid(['renderer/**'], node, electronRuntime, folder('electron')),
  forbid(['electron/**'], electronRuntime, folder('renderer'), folder('app')),
  forbid(['electron/app/**'], folder('renderer')),
);
