import { AvroError } from '../errors/errors.js';
import type { Path } from '../errors/path.js';
import { missingSymbol } from '../resolve/failures.js';
import type {
  BranchPlan,
  ContainerPlan,
  Plan,
  ReadPlan,
  RecordPlan,
  SeekPlan,
  Step,
  UnionPlan,
} from '../resolve/plan.js';
import { longToFloat, readRescaled } from '../resolve/promote.js';
import {
  convert,
  countEmpty,
  labelOf,
  MAX_PREALLOCATED,
  raise,
  readDefault,
  tooDeep,
  type Read,
} from '../resolve/runtime.js';
import { PairMap } from '../schema/cache.js';
import { setOwn } from '../schema/json-value.js';
import { branchName, type UnionSchema } from '../schema/types.js';
import { defaultBytes } from '../values/default-bytes.js';
import type { Settings } from '../values/settings.js';
import { Input, type LongMode } from '../wire/input.js';

/** One union met while decoding. A side is `undefined` where that schema has no union. */
export interface BranchReport {
  path: Path;
  writer: { index: number; name: string } | undefined;
  reader: { index: number; name: string } | undefined;
}

/** Input that also collects the unions that it meets. */
export class TracedInput extends Input {
  readonly path: (string | number)[] = [];
  readonly branches: BranchReport[] = [];
}

interface Mode {
  /** Check the bytes, but build nothing. */
  skip?: boolean;
  tag?: string | undefined;
  longs?: LongMode;
}

/** An error collects its path innermost first, on its way out, so success pays nothing for it. */
function within(error: unknown, key: string | number | undefined): unknown {
  if (error instanceof AvroError && key !== undefined) (error.path as unknown[]).push(key);
  return error;
}

const side = (union: UnionSchema, index: number): BranchReport['writer'] => ({
  index,
  name: branchName(union.branches[index]),
});

/** Follows a plan with closures, for hosts without `eval`. It is also what explains a compiled decoder's failures. */
export function interpretPlan(plan: Plan, settings: Settings, mode: 'read' | 'skip' | 'trace' = 'read'): Read {
  return new Interpreter(settings, mode === 'trace').build(plan, { skip: mode === 'skip' });
}

/** A default that every value can share because nobody can change it, or `undefined`. */
export function constantDefault({ plan, field }: Step & { action: 'default' }, settings: Settings): unknown {
  const bytes = defaultBytes(field);
  const input = new Input(bytes, 0);
  let leaf = plan.op === 'union' ? plan.branches[input.readInt()] : plan;
  if (leaf.op === 'branch' && labelOf(leaf, settings).wrapper === undefined) leaf = leaf.plan;
  if (leaf.op === 'constant') return leaf.value;
  if (leaf.op !== 'enum' && (leaf.op !== 'read' || leaf.as === 'bytes')) return undefined;
  // An unsafe long fails with longs: 'number', and must do so where the path is known.
  if (settings.longs === 'number' && typeof field.default === 'bigint') return undefined;
  return interpretPlan(leaf, settings)(input, 0);
}

class Interpreter {
  readonly #settings: Settings;
  readonly #traces: boolean;
  readonly #records = new PairMap<Plan, string | boolean, Read>();

  constructor(settings: Settings, traces: boolean) {
    this.#settings = settings;
    this.#traces = traces;
  }

  build(plan: Plan, mode: Mode): Read {
    const { skip, longs = this.#settings.longs } = mode;
    switch (plan.op) {
      case 'read':
        return primitive(plan, skip, longs, this.#settings.replaceInvalidUtf8);
      case 'fixed':
        return skip ? (input) => input.advance(plan.size) : (input) => input.readFixed(plan.size);
      case 'enum':
        return (input) => {
          const start = input.pos;
          const index = input.readIndex(plan.symbols.length, 'symbols');
          return plan.symbols[index] ?? raise(missingSymbol(plan, index), start);
        };
      case 'array':
      case 'map':
        return this.#container(plan, skip);
      case 'record':
      case 'seek':
        return this.#lazyRecord(plan, mode);
      case 'union':
        return this.#union(plan, mode);
      case 'branch':
        return this.#reported(plan, mode);
      case 'logical': {
        const conversion = !skip && this.#settings.conversionOf(plan.reader);
        if (!conversion) return this.build(plan.plan, mode);
        const read = this.build(plan.plan, { longs: conversion.longs });
        return (input, depth) => {
          const start = input.pos;
          return convert(conversion, read(input, depth), start);
        };
      }
      case 'rescale':
        return (input) => readRescaled(input, plan, longs);
      case 'constant':
        return () => plan.value;
      case 'fail':
        return (input) => raise(plan, input.pos);
    }
  }

  #union(plan: UnionPlan, mode: Mode): Read {
    const reads = plan.branches.map((branch, index) => this.#reported(branch, mode, plan.writer, index));
    return (input, depth) => reads[input.readIndex(reads.length, 'union branches')](input, depth);
  }

  /** A branch of the writer's union, the reader's, or both. */
  #reported(plan: Plan, mode: Mode, writer?: UnionSchema, index = 0): Read {
    const read = plan.op === 'branch' ? this.#branch(plan, mode) : this.build(plan, mode);
    if (!this.#traces || mode.skip) return read;
    return (input, depth) => {
      if (input instanceof TracedInput) {
        const reader = plan.op === 'branch' ? side(plan.reader, plan.index) : undefined;
        input.branches.push({ path: input.path.slice(0, depth), writer: writer && side(writer, index), reader });
      }
      return read(input, depth);
    };
  }

  #branch(plan: BranchPlan, mode: Mode): Read {
    if (mode.skip) return this.build(plan.plan, mode);
    const { wrapper, tag } = labelOf(plan, this.#settings);
    const read = this.build(plan.plan, { tag });
    return wrapper === undefined ? read : (input, depth) => ({ [wrapper]: read(input, depth) });
  }

  #container({ op, items, itemSize }: ContainerPlan, skip = false): Read {
    const { limits, replaceInvalidUtf8 } = this.#settings;
    const read = this.build(items, { skip });
    const traces = this.#traces;
    const isMap = op === 'map';
    return (input, depth) => {
      if (depth >= limits.maxDepth) tooDeep(input, limits);
      let list: unknown[] | undefined;
      const members = isMap && !skip ? {} : undefined;
      let index = 0;
      for (let count; (count = input.readBlock(itemSize)) > 0;) {
        const { blockEnd } = input;
        if (itemSize === 0) countEmpty(input, count, limits);
        if (skip && blockEnd >= 0) {
          input.pos = blockEnd;
          index += count;
          continue;
        }
        if (!isMap && !skip) list ??= count > MAX_PREALLOCATED ? [] : new Array<unknown>(count);
        for (const end = index + count; index < end; index++) {
          const key = isMap ? input.readKey(replaceInvalidUtf8) : index;
          if (traces && input instanceof TracedInput) input.path[depth] = key;
          try {
            const item = read(input, depth + 1);
            if (list) list[index] = item;
            else if (members) setOwn(members, key as string, item);
          } catch (error) {
            throw within(error, key);
          }
        }
        input.closeBlock(blockEnd);
      }
      return members ?? list ?? [];
    };
  }

  /** Built at first use, so that a long chain of named types needs no deep recursion here. */
  #lazyRecord(plan: RecordPlan | SeekPlan, { skip = false, tag }: Mode): Read {
    const variant = tag ?? skip;
    return this.#records.get(plan, variant) ?? this.#records.set(plan, variant, this.#record(plan, skip, tag));
  }

  #record(plan: RecordPlan | SeekPlan, skip: boolean, tag: string | undefined): Read {
    const { limits } = this.#settings;
    const { steps } = plan;
    const traces = this.#traces;
    const emptyItems = plan.op === 'record' ? plan.emptyItems : 0;
    const builds = plan.op === 'record' && !skip;
    const keys = steps.map(({ action, name }) => (builds && action !== 'skip' ? name : undefined));
    let reads: Read[] | undefined;
    let template: Record<string, unknown> | undefined;
    return (input, depth) => {
      if (!reads) {
        const fields = builds ? plan.reader.fields.map(({ name }) => [name, null]) : [];
        template = Object.fromEntries(tag === undefined ? fields : [['$type', tag], ...fields]);
        reads = steps.map((step) => this.#step(step, skip));
      }
      if (depth >= limits.maxDepth) tooDeep(input, limits);
      if (emptyItems > 0) countEmpty(input, emptyItems, limits);
      const record = builds ? { ...template } : undefined;
      let value: unknown;
      let index = 0;
      try {
        for (; index < reads.length; index++) {
          if (traces && input instanceof TracedInput) input.path[depth] = steps[index].name;
          value = reads[index](input, depth + 1);
          const key = keys[index];
          if (key !== undefined) record![key] = value;
        }
      } catch (error) {
        throw within(error, steps[index].name);
      }
      return record ?? value;
    };
  }

  #step(step: Step, skip: boolean): Read {
    const read = this.build(step.plan, { skip: skip || step.action === 'skip' });
    if (step.action !== 'default') return read;
    const constant = constantDefault(step, this.#settings);
    if (constant !== undefined) return () => constant;
    const bytes = defaultBytes(step.field);
    return (input, depth) => readDefault(read, bytes, input, depth);
  }
}

function primitive({ type, as }: ReadPlan, skip: boolean | undefined, longs: LongMode, replace: boolean): Read {
  switch (type) {
    case 'null':
      return () => null;
    case 'boolean':
      return (input) => input.readBoolean();
    case 'int':
      if (as === 'float') return (input) => Math.fround(input.readInt());
      return as === 'long' && longs === 'bigint' ? (input) => BigInt(input.readInt()) : (input) => input.readInt();
    case 'long':
      if (as === 'float') return (input) => longToFloat(input.readLong());
      if (as === 'double') return (input) => Number(input.readLong());
      if (skip || longs === 'auto') return (input) => input.readLong();
      return longs === 'number' ? (input) => input.readSafeLong() : (input) => BigInt(input.readLong());
    case 'float':
      return skip ? (input) => input.advance(4) : (input) => input.readFloat();
    case 'double':
      return skip ? (input) => input.advance(8) : (input) => input.readDouble();
    default:
      if (as === 'string') return skip ? (input) => input.skipString(replace) : (input) => input.readString(replace);
      return skip ? (input) => input.advance(input.readLength()) : (input) => input.readBytes();
  }
}
