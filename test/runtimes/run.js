// Installs other runtimes under .cache, and runs the built package on each.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, root, writeFixtures } from './prepare.js';

const run = (command, args, cwd = root) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 600_000 }).trim();

function install(name, version) {
  const folder = join(root, '.cache/runtimes', `${name}-${version}`);
  const binary = join(folder, 'node_modules/.bin', name);
  if (!existsSync(binary)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{}');
    run('npm', ['install', '--no-audit', '--no-fund', `${name}@${version}`], folder);
  }
  return binary;
}

function onWorkerd(binary, conditions) {
  const folder = join(root, '.cache/runtimes');
  // Inside a handler, where workerd forbids code generation.
  writeFileSync(
    join(folder, 'worker.js'),
    bundle('export default { async test() { console.log(await runChecks({ hasWasm: false })); } };', conditions),
  );
  const worker = '(modules = [(name = "main", esModule = embed "worker.js")], compatibilityDate = "2025-01-01")';
  const config = `using Workerd = import "/workerd/workerd.capnp";\nconst config :Workerd.Config = (services = [(name = "main", worker = ${worker})]);`;
  writeFileSync(join(folder, 'worker.capnp'), config);
  return run(binary, ['test', 'worker.capnp'], folder);
}

writeFixtures();
const script = join(root, '.cache/runtime-main.js');
writeFileSync(script, "import { runChecks } from '../test/runtimes/checks.js';\nconsole.log(await runChecks());");

const RUNTIMES = [
  ...['20', '22', '24'].map((version) => ['node', version, (binary) => run(binary, [script])]),
  ['bun', 'latest', (binary) => run(binary, [script])],
  ['deno', 'latest', (binary) => run(binary, ['run', '--allow-read', '--no-lock', script])],
  [
    'workerd',
    'latest',
    (binary) => `${onWorkerd(binary, ['workerd'])}; full build: ${onWorkerd(binary, ['avrolve-full'])}`,
  ],
];

for (const [name, version, check] of RUNTIMES) {
  try {
    const binary = install(name, version);
    const result = check(binary);
    if (!result.includes('checks passed')) throw new Error(`unexpected output: ${result}`);
    console.log(`${name} ${/[\d.-]{5,}/.exec(run(binary, ['--version']))}: ${result}`);
  } catch (error) {
    console.error(`${name} ${version} failed: ${error.message}`);
    process.exitCode = 1;
  }
}
