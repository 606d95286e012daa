import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fromRoot } from '../support/helpers.js';

const scratch = mkdtempSync(join(tmpdir(), 'avrolve-install-'));
const checkout = join(scratch, 'checkout');
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const entries = Object.keys(JSON.parse(readFileSync(fromRoot('package.json'))).exports)
  .filter((entry) => !entry.endsWith('.json'))
  .map((entry) => entry.replace('.', 'avrolve'));

beforeAll(() => {
  for (const path of ['src', 'package.json', 'package-lock.json', '.npmrc', 'tsconfig.json', 'tsup.config.js']) {
    cpSync(fromRoot(path), join(checkout, path), { recursive: true });
  }
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function installAndUse(name, specifier) {
  const app = join(scratch, name);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{}');
  run(app, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', specifier);
  cpSync(fromRoot('examples/evolve.mjs'), join(app, 'evolve.mjs'));
  expect(run(app, 'node', 'evolve.mjs')).toContain('route to      acme.Online');
  expect(run(app, 'npx', '--no', 'avrolve', 'fingerprint', 'int')).toBe('8f5c393f1ad57572\n');
  const mixed = `
    const cjs = require('avrolve');
    Promise.all(${JSON.stringify(entries)}.map((entry) => (require(entry), import(entry)))).then(([esm]) =>
      console.log(esm.createCodec(cjs.parseSchema(['int', 'long'])).encodeJson(cjs.branch('long', 1))));`;
  expect(run(app, 'node', '-e', mixed)).toBe('{"long":1}\n');
}

// These reach the package registry, so only CI runs them.
test.skipIf(!process.env.CI)('installs from a tarball', { timeout: 300_000 }, () => {
  const packed = join(scratch, 'packed');
  for (const path of ['dist', 'package.json']) cpSync(fromRoot(path), join(packed, path), { recursive: true });
  run(packed, 'npm', 'pkg', 'delete', 'scripts.prepare');
  installAndUse('from-tarball', join(packed, run(packed, 'npm', 'pack', '--silent').trim()));
});

test.skipIf(!process.env.CI)('installs from a git URL', { timeout: 300_000 }, () => {
  run(checkout, 'git', 'init');
  run(checkout, 'git', 'add', '.');
  run(checkout, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'test');
  installAndUse('from-git', `git+file://${checkout}`);
});
