// Runs and type-checks the TypeScript blocks of each page, as one module, against the build.
// `expression; // => value` asserts the value, and `expression; // throws CODE` the error.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { fromRoot } from '../support/helpers.js';
import { blocksOf, readPage } from '../support/pages.js';
import { available } from '../support/programs.js';
import { scratch } from '../support/scratch.js';
import { scratchFile, typeCheck } from '../support/typescript.js';

const pages = ['README.md', ...readdirSync(fromRoot('docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);

function toModule(page) {
  const blocks = blocksOf(page, 'ts');
  const code = blocks
    .join('\n')
    .replace(/^(\s*)(.+); \/\/ => (.+)$/gm, '$1check.deepStrictEqual<unknown>($2, $3);')
    .replace(/^(\s*)(.+); \/\/ throws (\w+).*$/gm, "$1await check.rejects(async () => $2, { code: '$3' });");
  return (
    blocks.length > 0 &&
    scratchFile(`docs/${page.replace(/\W/g, '-')}/page.ts`, `import check from 'node:assert';\n${code}`)
  );
}

const modules = pages.map((page) => [page, toModule(page)]).filter(([, path]) => path);

test.each(modules)('the examples of %s run', (_, path) => {
  const script = scratchFile(
    `${path.split('.cache/')[1]}.mjs`,
    transformSync(readFileSync(path, 'utf8'), { loader: 'ts' }).code,
  );
  expect(() =>
    execFileSync(process.execPath, [script], { cwd: dirname(script), stdio: 'pipe', timeout: 30_000 }),
  ).not.toThrow();
});

function runInShell(commands, cwd) {
  const script = ['set -eo pipefail', 'avrolve() { "$NODE" "$CLI" "$@"; }', ...commands].join('\n');
  const env = { ...process.env, NODE: process.execPath, CLI: fromRoot('dist/bin/cli.js') };
  return execFileSync('bash', ['-c', script], { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trimEnd().split(/\r?\n/);
}

const lacksBash = !available('bash', '--version');

// In a console block, a line that starts with `$ ` is a command, and the others are what it prints.
test.skipIf(lacksBash)('the console examples print what they show', () => {
  const lines = blocksOf('docs/cli.md', 'console').flatMap((block) => block.split('\n'));
  const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2));
  expect(runInShell(commands, scratch()())).toEqual(lines.filter((line) => !line.startsWith('$ ')));
});

test.skipIf(lacksBash)('the CSV examples take an export to Avro, to CSV and back', () => {
  const folder = scratch()();
  writeFileSync(join(folder, 'sales.csv'), 'Item,Unit price\r\n=1+1,2.5\r\n007,\r\n');
  const printed = runInShell([...blocksOf('docs/csv.md', 'sh'), 'avrolve cat copy.avro'], folder);
  expect(printed.map((line) => Object.values(JSON.parse(line)))).toEqual([
    ['=1+1', 2.5],
    ['007', null],
  ]);
});

test('the examples type-check', () => expect(typeCheck(modules.map(([, path]) => path)).errors).toEqual([]));

test('links lead somewhere', () => {
  const links = pages.flatMap((page) =>
    [...readPage(page).matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((link) => !existsSync(fromRoot(link)))).toEqual([]);
});
