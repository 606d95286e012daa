import { readdirSync } from 'node:fs';
import { builtinModules } from 'node:module';
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Each folder of src imports only from those before it; docs/architecture.md says what each does.
const PORTABLE_LAYERS = [
  'errors',
  'schema',
  'wire',
  'values',
  'resolve',
  'interpret',
  'json',
  'compile',
  'codec',
  'container',
  'registry',
  'idl',
  'tools',
  'rpc',
];
const LAYERS = [...PORTABLE_LAYERS, 'node', 'cli'];

const unlisted = readdirSync(new URL('src', import.meta.url)).find((name) => ![...LAYERS, 'index.ts'].includes(name));
if (unlisted) throw new Error(`Give src/${unlisted} its place in LAYERS`);

function layerRules(layer) {
  const later = [...LAYERS.slice(LAYERS.indexOf(layer) + 1).map((name) => `${name}/`), 'index\\.js'];
  const upward = {
    regex: `^(\\.\\./)+(${later.join('|')})`,
    message: `${layer} may import only from the layers before it.`,
  };
  const message = 'Only node and cli may need Node; wire/host.ts finds it at run time.';
  const isPortable = PORTABLE_LAYERS.includes(layer);
  const node = { regex: `^(node:|(${builtinModules.join('|')})$)`, message };
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: isPortable ? [upward, node] : [upward] }],
      'no-restricted-globals': isPortable
        ? ['error', { name: 'Buffer', message }, { name: 'process', message }]
        : 'off',
    },
  };
}

export default typescript.config(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error', 'prefer-spread': 'off' },
  },
  LAYERS.map(layerRules),
);
