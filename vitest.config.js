import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const src = fileURLToPath(new URL('src', import.meta.url));
const project = (name, test) => ({ extends: true, test: { name, ...test } });
const backEnd = (name) =>
  project(name, { include: ['test/*.test.js'], setupFiles: 'test/support/back-end.js', env: { BACK_END: name } });

export default defineConfig({
  resolve: {
    alias: [
      { find: /^avrolve$/, replacement: `${src}/index.ts` },
      { find: /^avrolve\/(\w+)$/, replacement: `${src}/$1/index.ts` },
    ],
  },
  test: {
    testTimeout: 60_000,
    hookTimeout: 120_000,
    projects: [backEnd('compiled'), backEnd('interpreted'), project('built', { include: ['test/built/*.test.js'] })],
  },
});
