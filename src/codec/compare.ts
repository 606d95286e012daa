import { AvroError } from '../errors/errors.js';
import { interpretPlan } from '../interpret/decoder.js';
import { selfPlan } from '../resolve/resolve.js';
import { countEmpty, tooDeep } from '../resolve/runtime.js';
import { countEmptyItems, minimumSize } from '../resolve/sizes.js';
import { memoize } from '../schema/cache.js';
import type { Schema } from '../schema/types.js';
import type { Settings } from '../values/settings.js';
import { checkBytes } from '../wire/arguments.js';
import { Input } from '../wire/input.js';
import { runInterpreted } from './plan-runner.js';

const order = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** Java's total order: -0 before 0, and NaN after everything. */
function orderFloats(a: number, b: number): number {
  if (a !== a || b !== b) return order(a !== a, b !== b);
  return order(a, b) || order(1 / a, 1 / b);
}

function orderBytes(a: Input, sizeA: number, b: Input, sizeB: number): number {
  const startA = a.advance(sizeA);
  const startB = b.advance(sizeB);
  for (let i = 0; i < sizeA && i < sizeB; i++) {
    if (a.buf[startA + i] !== b.buf[startB + i]) return order(a.buf[startA + i], b.buf[startB + i]);
  }
  return order(sizeA, sizeB);
}

/** The specification's sort order. It reads only as far as the first difference. */
export function createComparator(root: Schema, settings: Settings): (a: Uint8Array, b: Uint8Array) => number {
  const { limits } = settings;
  const skipper = memoize((schema: Schema) => interpretPlan(selfPlan(schema), settings, 'skip'));
  const emptyItemsOf = memoize(countEmptyItems);

  const compareArrays = (items: Schema, a: Input, b: Input, depth: number): number => {
    const size = minimumSize(items);
    for (let leftA = 0, leftB = 0, index = 0; ; leftA--, leftB--, index++) {
      leftA ||= a.readBlock(size);
      leftB ||= b.readBlock(size);
      if (leftA === 0 || leftB === 0) return order(leftA, leftB);
      if (size === 0) countEmpty(a, 1, limits);
      const sign = compareAt(index, items, a, b, depth);
      if (sign !== 0) return sign;
    }
  };

  const compareAt = (
    key: string | number,
    schema: Schema,
    a: Input,
    b: Input,
    depth: number,
    isIgnored = false,
  ): number => {
    try {
      if (!isIgnored) return compare(schema, a, b, depth + 1);
      skipper(schema)(a, depth + 1);
      skipper(schema)(b, depth + 1);
      return 0;
    } catch (error) {
      if (error instanceof AvroError) (error.path as unknown[]).push(key);
      throw error;
    }
  };

  const compare = (schema: Schema, a: Input, b: Input, depth: number): number => {
    switch (schema.type) {
      case 'null':
        return 0;
      case 'boolean':
        return order(a.readBoolean(), b.readBoolean());
      case 'int':
        return order(a.readInt(), b.readInt());
      case 'long':
        return order(a.readLong(), b.readLong());
      case 'float':
        return orderFloats(a.readFloat(), b.readFloat());
      case 'double':
        return orderFloats(a.readDouble(), b.readDouble());
      case 'string':
      case 'bytes':
        return orderBytes(a, a.readLength(), b, b.readLength());
      case 'fixed':
        return orderBytes(a, schema.size, b, schema.size);
      case 'enum':
        return order(a.readIndex(schema.symbols.length, 'symbols'), b.readIndex(schema.symbols.length, 'symbols'));
      case 'union': {
        const [indexA, indexB] = [a, b].map((input) => input.readIndex(schema.branches.length, 'union branches'));
        return order(indexA, indexB) || compare(schema.branches[indexA], a, b, depth);
      }
      case 'map':
        throw new AvroError('NOT_COMPARABLE', 'maps have no sort order; give the field "order": "ignore"');
    }
    if (depth >= limits.maxDepth) tooDeep(a, limits);
    if (schema.type === 'array') return compareArrays(schema.items, a, b, depth);
    countEmpty(a, emptyItemsOf(schema), limits);
    for (const field of schema.fields) {
      const sign = compareAt(field.name, field.type, a, b, depth, field.order === 'ignore');
      if (sign !== 0) return field.order === 'descending' ? -sign : sign;
    }
    return 0;
  };

  return (a, b) => {
    checkBytes(a);
    checkBytes(b);
    return runInterpreted((input) => compare(root, input, new Input(b, 0), 0), new Input(a, 0)) as number;
  };
}
