import type { UnionSchema } from '../schema/types.js';
import type { Output } from '../wire/output.js';
import { createChecker, type Checker } from './checker.js';
import type { Choice } from './choose-branch.js';
import { isMap, isObject, type Members } from './kinds.js';
import type { Settings } from './settings.js';

/** What each back end makes of a schema. `depth` counts the records, arrays and maps around the value. */
export type Write = (out: Output, value: unknown, depth: number) => void;

/** All that an encoder says of a value that does not fit. The checker then finds the place and the cause. */
export const MISFIT = /* @__PURE__ */ new Error('the value changed during encoding');

export function misfit(): never {
  throw MISFIT;
}

/** The branch for a value whose kind and `$type` do not settle it. */
export function choose(out: Output, union: UnionSchema, value: unknown, depth: number, settings: Settings): Choice {
  // One checker for the whole value, so that what it found out about the parts is not worked out again.
  const choice = ((out.notes ??= createChecker(settings)) as Checker).choose(union, value, depth);
  return 'code' in choice ? misfit() : choice;
}

export function keysOf(map: unknown): readonly unknown[] {
  return isObject(map) ? Object.keys(map) : isMap(map) ? [...map.keys()] : misfit();
}

export function entryOf(map: unknown, key: string, isPlain: boolean): unknown {
  return isPlain ? (map as Members)[key] : (map as Map<string, unknown>).get(key);
}
