import { spawn, spawnSync } from 'node:child_process';
import { fromRoot } from './helpers.js';
import { scratch } from './scratch.js';

export const CLI = fromRoot('dist/bin/cli.js');

/** A folder with these files, and the command line running in it. `run` takes its arguments as one spaced string. */
export function cliIn(files) {
  const path = scratch(files);
  const argsOf = (line) => [CLI, ...line.split(' ')];
  const run = (line, input = '') => {
    const { status, stdout, stderr } = spawnSync(process.execPath, argsOf(line), {
      cwd: path(),
      input,
      maxBuffer: 2 ** 28,
    });
    return { status, bytes: stdout, out: stdout.toString(), err: stderr.toString() };
  };
  return { path, run, start: (line) => spawn(process.execPath, argsOf(line), { cwd: path() }) };
}
