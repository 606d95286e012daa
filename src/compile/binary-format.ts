import { interpretEncoder } from '../interpret/encoder.js';
import { lazy } from '../schema/cache.js';
import { symbolIndexes } from '../schema/scalars.js';
import { isBytes } from '../schema/text.js';
import type { Schema } from '../schema/types.js';
import { defaultBytes } from '../values/default-bytes.js';
import type { Settings } from '../values/settings.js';
import { lookUp } from './branch-tests.js';
import { js, type Code, type Part, type Program } from './code.js';
import * as fast from './fast-writes.js';
import type { Format } from './format.js';

const WRITERS: Partial<Record<Schema['type'], [one: typeof fast.writeInt, many?: typeof fast.writeInts]>> = {
  int: [fast.writeInt, fast.writeInts],
  long: [fast.writeLong, fast.writeLongs],
  float: [fast.writeFloat, fast.writeFloats],
  double: [fast.writeDouble, fast.writeDoubles],
  string: [fast.writeString],
};

const byte = (value: Part): Code => js`if (out.pos >= out.buf.length) out.grow(0);\nout.buf[out.pos++] = ${value};`;

const index = (value: Part, count: number): Code => (count > 64 ? js`out.writeInt(${value});` : byte(js`2 * ${value}`));

export function binaryFormat(program: Program, settings: Settings): Format {
  const count = (length: Code): Code => js`if (${length} > 0) ${program.use(fast.writeInt)}(out, ${length});`;
  return {
    body: (statements) => statements,
    call: (expression) => js`${expression};`,
    leaf(schema, value) {
      switch (schema.type) {
        case 'null':
          return program.require(js`${value} === null`);
        case 'boolean':
          return [program.require(js`typeof ${value} === 'boolean'`), byte(js`${value} ? 1 : 0`)];
        case 'bytes':
          return [program.require(js`${program.use(isBytes)}(${value})`), js`out.writeBytes(${value});`];
        case 'fixed': {
          const fits = js`${program.use(isBytes)}(${value}) && ${value}.length === ${schema.size}`;
          return [program.require(fits), js`out.writeFixed(${value});`];
        }
        case 'enum': {
          const found = js`(${value} = ${lookUp(program, symbolIndexes(schema), value)}) >= 0`;
          return [program.require(found), index(value, schema.symbols.length)];
        }
        default:
          return js`${program.use(WRITERS[schema.type]![0])}(out, ${value});`;
      }
    },
    array(items, value, length, loop) {
      const many = items && WRITERS[items.type]?.[1];
      return [count(length), many ? js`${program.use(many)}(out, ${value}, ${length});` : loop(() => false), byte(0)];
    },
    map: (length, loop) => [
      count(length),
      loop((_, key) => js`${program.use(fast.writeString)}(out, ${key});`),
      byte(0),
    ],
    record: (fields) => fields.map(([, write]) => write),
    fallback(field) {
      // A default with parts can be large, so it is encoded only when needed.
      const hasParts = typeof field.default === 'object';
      const bytes = hasParts
        ? js`${program.use(defaultBytes, 'defaultBytes')}(${program.use(field)})`
        : program.use(defaultBytes(field), 'fallback');
      return js`out.writeFixed(${bytes});`;
    },
    branch: (union, position, value) => [index(position, union.branches.length), value],
    unusual: (union, value, depth) =>
      js`${program.use(
        lazy(() => interpretEncoder(union, settings)),
        'general',
      )}()(out, ${value}, ${depth});`,
  };
}
