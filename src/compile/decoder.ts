import type { ContainerPlan, Plan, ReadPlan, RecordPlan, SeekPlan, Step, UnionPlan } from '../resolve/plan.js';
import { longToFloat, readRescaled } from '../resolve/promote.js';
import { enter, labelOf, MAX_PREALLOCATED, readDefault } from '../resolve/runtime.js';
import { PairMap } from '../schema/cache.js';
import { setOwn } from '../schema/json-value.js';
import { defaultBytes } from '../values/default-bytes.js';
import { misfit } from '../values/encoding.js';
import type { Settings } from '../values/settings.js';
import type { LongMode } from '../wire/input.js';
import { readKey, readString, skipString } from '../wire/text-reading.js';
import { bool, js, member, Program, type Code, type Part } from './code.js';
import { constantDefault } from './constant-default.js';

interface Place {
  /** The variable to assign. Without one, the value is checked and skipped. */
  into?: Code | undefined;
  /** Containers entered since the function began. */
  level: number;
  tag?: string | undefined;
  longs?: LongMode;
}

/** Writes the JavaScript for a plan. It notices every fault, and leaves explaining them to the interpreter. */
export class DecoderGenerator {
  readonly program = new Program();
  readonly #settings: Settings;
  readonly #records = new PairMap<Plan, string | boolean, Code>();
  readonly #fail = js`${this.program.use(misfit)}()`;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** A function of `(input, depth)` that gives the plan's value. */
  main(plan: Plan): Code {
    if (plan.op === 'record') return this.#recordFunction(plan, true, undefined);
    const into = js`value`;
    return this.#function('read', () => [js`let value;`, this.#value(plan, { into, level: 0 }), js`return value;`]);
  }

  #function(hint: string, body: () => Part): Code {
    return this.program.define(hint, js`input, depth`, () => [js`const buf = input.buf;`, body()]);
  }

  #value(plan: Plan, place: Place): Part {
    const { program } = this;
    const { into, level, longs = this.#settings.longs } = place;
    const assign = (value: Code): Code => (into ? js`${into} = ${value};` : js`${value};`);
    switch (plan.op) {
      case 'read':
        return assign(this.#primitive(plan, !into, longs));
      case 'fixed':
        return assign(into ? js`input.readFixed(${plan.size})` : js`input.advance(${plan.size})`);
      case 'enum':
        return assign(
          js`${program.use(plan.symbols, 'symbols')}[input.readIndex(${program.use(plan.symbols)})] ?? ${this.#fail}`,
        );
      case 'array':
      case 'map':
        return this.#container(plan, place);
      case 'record':
      case 'seek':
        return assign(js`${this.#recordFunction(plan, Boolean(into), place.tag)}(input, depth + ${level})`);
      case 'union':
        return this.#union(plan, place);
      case 'branch': {
        const { wrapper, tag } = labelOf(plan, this.#settings);
        const read = this.#value(plan.plan, { into, level, tag: into && tag });
        return [read, into && wrapper !== undefined && assign(js`{ ${member(wrapper, into)} }`)];
      }
      case 'logical': {
        const conversion = into && this.#settings.conversionOf(plan.reader);
        if (!conversion) return this.#value(plan.plan, place);
        const read = this.#value(plan.plan, { into, level, longs: conversion.longs });
        return [read, assign(js`${program.use(conversion, 'logical')}.decode(${into})`)];
      }
      case 'rescale':
        return assign(js`${program.use(readRescaled)}(input, ${program.use(plan, 'units')}, ${longs})`);
      case 'constant':
        return assign(js`${plan.value ?? js`undefined`}`);
      case 'fail':
        return js`${this.#fail};`;
    }
  }

  #primitive({ type, as }: ReadPlan, skip: boolean, longs: LongMode): Code {
    const replace = bool(this.#settings.replaceInvalidUtf8);
    switch (type) {
      case 'null':
        return js`null`;
      case 'boolean':
        return js`input.readBoolean()`;
      case 'int':
        if (as === 'float') return js`Math.fround(input.readInt())`;
        return as === 'long' && longs === 'bigint' ? js`BigInt(input.readInt())` : js`input.readInt()`;
      case 'long':
        if (as === 'float') return js`${this.program.use(longToFloat)}(input.readLong())`;
        if (as === 'double') return js`Number(input.readLong())`;
        if (skip || longs === 'auto') return js`input.readLong()`;
        return longs === 'number' ? js`input.readSafeLong()` : js`BigInt(input.readLong())`;
      case 'float':
        return skip ? js`input.advance(4)` : js`input.readFloat()`;
      case 'double':
        return skip ? js`input.advance(8)` : js`input.readDouble()`;
      default:
        if (as === 'string')
          return skip
            ? js`${this.program.use(skipString)}(input, ${replace})`
            : js`${this.program.use(readString)}(input, ${replace})`;
        return skip ? js`input.advance(input.readLength())` : js`input.readBytes()`;
    }
  }

  #union({ branches }: UnionPlan, place: Place): Part {
    const cases = branches.map((branch, index) => js`case ${index}: {\n${this.#value(branch, place)}\nbreak;\n}`);
    return js`switch (input.readIndex(${this.program.use(branches)})) {\n${cases}\n}`;
  }

  #checkDepth(level: number): Code {
    return js`if (depth >= ${this.#settings.limits.maxDepth - level}) ${this.#fail};`;
  }

  #countEmpty(count: Part): Code {
    return js`${this.program.use(enter)}(input, 0, ${count}, ${this.program.use(this.#settings.limits, 'limits')});`;
  }

  #container({ op, items, itemSize }: ContainerPlan, { into, level }: Place): Part {
    const { program } = this;
    const [count, blockEnd, index, item, key] = ['count', 'end', 'i', 'item', 'key'].map((hint) => program.name(hint));
    const replace = bool(this.#settings.replaceInvalidUtf8);
    const read = this.#value(items, { into: into && item, level: level + 1 });
    let each: Part;
    if (!into) each = [op === 'map' && js`${this.program.use(skipString)}(input, ${replace});`, read];
    else if (op === 'array') each = [read, js`${into}[${index}] = ${item};`];
    else {
      const store = js`if (${key} === '__proto__') ${program.use(setOwn)}(${into}, ${key}, ${item});\nelse ${into}[${key}] = ${item};`;
      each = [js`const ${key} = ${this.program.use(readKey)}(input, ${replace});`, read, store];
    }
    const create = op === 'map' ? js`{}` : js`${count} > ${MAX_PREALLOCATED} ? [] : new Array(${count})`;
    return js`${this.#checkDepth(level)}
let ${count} = input.readBlock(${itemSize});
${into && js`${into} = ${create};`}
for (let ${index} = 0, ${item}; ${count} > 0; ${count} = input.readBlock(${itemSize})) {
const ${blockEnd} = input.blockEnd;
${itemSize === 0 && this.#countEmpty(count)}
${!into && js`if (${blockEnd} >= 0) input.pos = ${blockEnd};\nelse `}for (${count} += ${index}; ${index} < ${count}; ${index}++) {
${each}
}
input.closeBlock(${blockEnd});
}`;
  }

  #recordFunction(plan: RecordPlan | SeekPlan, builds: boolean, tag: string | undefined): Code {
    const variant = tag ?? builds;
    const known = this.#records.get(plan, variant);
    if (known) return known;
    const hint = plan.op === 'seek' ? 'seek' : (builds ? 'read' : 'skip') + plan.reader.name.split('.').pop();
    return this.#records.set(
      plan,
      variant,
      this.#function(hint, () => this.#record(plan, builds, tag)),
    );
  }

  #record(plan: RecordPlan | SeekPlan, builds: boolean, tag: string | undefined): Part {
    const values = new Map<string, Code>();
    const steps = plan.steps.map((step) => {
      if (!builds || step.action === 'skip') return this.#value(step.plan, { level: 1 });
      const into = this.program.name(step.name);
      values.set(step.name, into);
      return [js`let ${into};`, this.#step(step, into)];
    });
    if (plan.op === 'seek') return [this.#checkDepth(0), steps, js`return ${[...values.values()]};`];
    const members = builds ? plan.reader.fields.map(({ name }) => member(name, values.get(name)!)) : [];
    if (tag !== undefined) members.unshift(member('$type', js`${tag}`));
    const counted = plan.emptyItems > 0 && this.#countEmpty(plan.emptyItems);
    return [this.#checkDepth(0), counted, steps, builds && js`return {\n${members}\n};`];
  }

  #step(step: Step, into: Code): Part {
    if (step.action !== 'default') return this.#value(step.plan, { into, level: 1 });
    const { program } = this;
    const bytes = defaultBytes(step.field);
    const constant = constantDefault(step, this.#settings);
    if (constant !== undefined) return js`${into} = ${program.literal(constant)};`;
    return js`${into} = ${program.use(readDefault)}(${this.main(step.plan)}, ${program.use(bytes, 'fallback')}, input, depth + 1);`;
  }
}
