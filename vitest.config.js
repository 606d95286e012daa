import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const src = fileURLToPath(new URL('src', import.meta.url));
const project = (name, test) => ({ extends: true, test: { name, ...test } });
const backEnd = (name) =>
  project(name, { include: ['test/*.test.js'], setupFiles: 'test/support/back-end.js', env: { BACK_END: name } });

// What browsers get: the interpreter alone, minified.
const portable = {
  resolve: {
    alias: [
      { find: /^avrolve$/, replacement: `${src}/../dist/portable/index.js` },
      { find: /^avrolve\/(\w+)$/, replacement: `${src}/../dist/portable/$1.js` },
    ],
  },
  test: { name: 'portable', include: ['test/*.test.js'], exclude: ['test/node*.test.js'], testTimeout: 60_000 },
};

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
    projects: [
      backEnd('compiled'),
      backEnd('interpreted'),
      portable,
      project('built', { include: ['test/built/*.test.js'] }),
    ],
  },
});
