import js from '@eslint/js';
import prettier from 'eslint-config-prettier';
import vue from 'eslint-plugin-vue';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const node = { regex: '^node:', message: 'This code also runs in a browser.' };
const electronRuntime = { regex: '^electron(/|$)', message: 'Only electron/app may load Electron.' };
const folder = (name) => ({
  regex: `^\\.\\.?/(.*/)?${name}/`,
  message: `Imports never point into ${name}/ from here.`,
});
const forbid = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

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
    ignores: ['shared/dsp/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-floating-promises': 'error', '@typescript-eslint/no-unsafe-assignment': 'error' },
  },
  forbid(['shared/**'], node, electronRuntime, folder('electron'), folder('renderer')),
  forbid(['renderer/**'], node, electronRuntime, folder('electron')),
  forbid(['electron/**'], electronRuntime, folder('renderer'), folder('app')),
  forbid(['electron/app/**'], folder('renderer')),
);
