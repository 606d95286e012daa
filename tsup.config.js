import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'tsup';

const PORTABLE_ENTRIES = {
  index: 'src/index.ts',
  container: 'src/container/index.ts',
  registry: 'src/registry/index.ts',
  idl: 'src/idl/index.ts',
  tools: 'src/tools/index.ts',
  rpc: 'src/rpc/index.ts',
};

/** The portable build takes `name.portable.ts` in place of `name.ts`, wherever there is one. */
const portableModules = {
  name: 'portable-modules',
  setup(build) {
    build.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
      const portable = join(resolveDir, path.replace(/\.js$/, '.portable.ts'));
      return existsSync(portable) ? { path: portable } : undefined;
    });
  },
};

// Properties that no user sees, which a user's minifier cannot know. The whole test suite runs on the result.
const INTERNAL_PROPERTIES = `
  Class action advance allocate blockEnd buf candidates choose closeBlock conversionOf defaulted document emptyItems
  exponent failure findings grow idle isNearest itemSize keeps kinds locate missing notes onChoice parent plan pos present
  readBlock readIndex readLength readSafeLong readWideLong rejectUnknown replaceInvalidUtf8 reserve roomEnd site sole steps
  take tags tooDeep truncated uniqueKeys unsafeLong visit window windowEnd windowStart wrapper digits wrapped
  view high low fail kind sign runner settings op`;

/** No module here does anything on loading, and bundlers warn of imports that are only there in case one does. */
const dropBareImports = {
  name: 'drop-bare-imports',
  renderChunk: (code) => ({ code: code.replace(/import ?"\.\/chunk-\w+\.js";/g, (text) => ' '.repeat(text.length)) }),
};

/** esbuild turns each top-level `const` into a `var`, whose value V8 must then load and check at every use. */
const keepNumbersConstant = {
  name: 'keep-numbers-constant',
  renderChunk: (code) => ({ code: code.replace(/^var(?= [A-Z_]+\d* = \d)/gm, 'const') }),
};

const shared = {
  plugins: [dropBareImports, keepNumbersConstant],
  target: 'es2022',
  // Entries must share one copy of the error classes, or `instanceof` breaks between them.
  splitting: true,
  // Also makes Rollup write the CommonJS chunks. The default, Sucrase, reorders class fields and slows `?.` down.
  treeshake: true,
  removeNodeProtocol: false,
  external: ['@bokuweb/zstd-wasm'],
};

export default defineConfig([
  { ...shared, entry: { ...PORTABLE_ENTRIES, node: 'src/node/index.ts' }, format: ['esm', 'cjs'], dts: true },
  {
    ...shared,
    entry: { cli: 'src/cli/main.ts' },
    format: 'esm',
    outDir: 'dist/bin',
    define: { PACKAGE_VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version) },
  },
  {
    ...shared,
    entry: PORTABLE_ENTRIES,
    format: 'esm',
    outDir: 'dist/portable',
    minify: true,
    sourcemap: true,
    esbuildPlugins: [portableModules],
    esbuildOptions(options) {
      options.mangleProps = new RegExp(`^(${INTERNAL_PROPERTIES.trim().split(/\s+/).join('|')})$`);
      options.mangleQuoted = true;
    },
  },
]);
