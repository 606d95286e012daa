import { defineConfig } from 'tsup';

export default defineConfig({
  entry: { index: 'src/index.ts' },
  format: ['esm', 'cjs'],
  target: 'es2022',
  dts: true,
  // Entries must share one copy of the error classes, or `instanceof` breaks between them.
  splitting: true,
  // Also makes Rollup write the CommonJS chunks. The default, Sucrase, reorders class fields and slows `?.` down.
  treeshake: true,
  clean: true,
  removeNodeProtocol: false,
});
