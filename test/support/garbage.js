import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Collects whatever is only weakly held. It waits first, since a WeakRef holds its target until the turn ends. */
export async function collectGarbage() {
  await setTimeout(1);
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}
