import type { Schema } from '../schema/types.js';
import { nodesOf } from './plan.js';
import { resolve } from './resolve.js';

/** For two schemas of one canonical form: whether their logical types give the same bytes other meanings. */
export function differInMeaning(a: Schema, b: Schema): boolean {
  return [...nodesOf(resolve(a, b))].some(({ op }) => op === 'fail' || op === 'rescale');
}
