import { spawnSync } from 'node:child_process';
import { once } from 'node:events';

/** Whether a program that some tests need is there. CI installs them all, so there nothing may be skipped. */
export function available(command, ...args) {
  const found = spawnSync(command, args).status === 0;
  if (!found && process.env.CI) throw new Error(`CI needs ${[command, ...args].join(' ')}`);
  return found;
}

/** Starts a server on a free loopback port, and gives its URL. */
export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
