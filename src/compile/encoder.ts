import { interpretEncoder } from '../interpret/encoder.js';
import { lazy } from '../schema/cache.js';
import { hasDefault } from '../schema/defaults.js';
import { shortName } from '../schema/names.js';
import { symbolIndexes } from '../schema/scalars.js';
import { isBytes } from '../schema/text.js';
import type { ArraySchema, Field, MapSchema, RecordSchema, Schema, UnionSchema } from '../schema/types.js';
import { hasUnknownField } from '../values/checker.js';
import { defaultBytes } from '../values/default-bytes.js';
import { choose, misfit } from '../values/encoding.js';
import { fieldOf, isInherited, isMap, isObject, kindOf } from '../values/kinds.js';
import type { Settings } from '../values/settings.js';
import { branchIndexes, fieldNames, unionShape } from '../values/union-shape.js';
import { js, Program, type Code, type Part } from './code.js';
import * as fast from './fast-writes.js';
import { branchTests, lookUp, soleKey } from './branch-tests.js';

const WRITERS = {
  int: fast.writeInt,
  long: fast.writeLong,
  float: fast.writeFloat,
  double: fast.writeDouble,
  string: fast.writeString,
};

const ARRAY_WRITERS: Partial<Record<Schema['type'], typeof fast.writeInts>> = {
  int: fast.writeInts,
  long: fast.writeLongs,
  float: fast.writeFloats,
  double: fast.writeDoubles,
};

/** Writes the JavaScript that checks and encodes a value in one pass. Faults are explained by the checker. */
export class EncoderGenerator {
  readonly program = new Program();
  readonly #settings: Settings;
  readonly #records = new Map<Schema, Code>();
  readonly #fail = js`${this.program.use(misfit)}()`;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** A function of `(out, value, depth)`. */
  main(schema: Schema): Code {
    if (schema.type === 'record' && !this.#settings.conversionOf(schema)) return this.#recordFunction(schema);
    return this.program.define('write', js`out, value, depth`, () => this.#value(schema, js`value`, 0));
  }

  /** `value` is a variable that the code may overwrite. `level` counts containers entered since the function began. */
  #value(schema: Schema, value: Code, level: number): Part {
    const conversion = this.#settings.conversionOf(schema);
    const converted = conversion && js`${value} = ${this.program.use(conversion, 'logical')}.encode(${value});`;
    return [converted, this.#underlying(schema, value, level)];
  }

  #require(condition: Code): Code {
    return js`if (!(${condition})) ${this.#fail};`;
  }

  #underlying(schema: Schema, value: Code, level: number): Part {
    const { program } = this;
    const checked = (condition: Code, write: Part): Part => [this.#require(condition), write];
    switch (schema.type) {
      case 'null':
        return this.#require(js`${value} === null`);
      case 'boolean':
        return checked(js`typeof ${value} === 'boolean'`, this.#byte(js`${value} ? 1 : 0`));
      case 'int':
      case 'long':
      case 'float':
      case 'double':
      case 'string':
        return js`${program.use(WRITERS[schema.type])}(out, ${value});`;
      case 'bytes':
        return checked(js`${program.use(isBytes)}(${value})`, js`out.writeBytes(${value});`);
      case 'fixed':
        return checked(
          js`${program.use(isBytes)}(${value}) && ${value}.length === ${schema.size}`,
          js`out.writeFixed(${value});`,
        );
      case 'enum':
        return [
          js`${value} = ${lookUp(program, symbolIndexes(schema), value)};`,
          this.#require(js`${value} >= 0`),
          schema.symbols.length > 64 ? js`out.writeInt(${value});` : this.#byte(js`2 * ${value}`),
        ];
      case 'array':
        return this.#array(schema, value, level);
      case 'map':
        return this.#map(schema, value, level);
      case 'union':
        return this.#union(schema, value, level);
      case 'record':
        return js`${this.#recordFunction(schema)}(out, ${value}, depth + ${level});`;
    }
  }

  #isShallow(level: number): Code {
    return js`depth < ${this.#settings.limits.maxDepth - level}`;
  }

  #byte(byte: Part): Code {
    return js`if (out.pos >= out.buf.length) out.grow(0);\nout.buf[out.pos++] = ${byte};`;
  }

  #index(index: number): Code {
    return index < 64 ? this.#byte(2 * index) : js`out.writeInt(${index});`;
  }

  #count(count: Code): Code {
    return js`if (${count} > 0) ${this.program.use(fast.writeInt)}(out, ${count});`;
  }

  #array(schema: ArraySchema, value: Code, level: number): Part {
    const [length, index, item] = ['length', 'i', 'item'].map((hint) => this.program.name(hint));
    const writeAll = !this.#settings.conversionOf(schema.items) && ARRAY_WRITERS[schema.items.type];
    const items = writeAll
      ? js`${this.program.use(writeAll)}(out, ${value}, ${length});`
      : js`for (let ${index} = 0; ${index} < ${length}; ${index}++) {
let ${item} = ${value}[${index}];
${this.#value(schema.items, item, level + 1)}
}`;
    return js`${this.#require(js`Array.isArray(${value}) && ${this.#isShallow(level)}`)}
const ${length} = ${value}.length;
${this.#count(length)}
${items}
${this.#byte(0)}`;
  }

  #map(schema: MapSchema, value: Code, level: number): Part {
    const { program } = this;
    const [keys, isPlain, index, item] = ['keys', 'isPlain', 'i', 'item'].map((hint) => program.name(hint));
    return js`const ${isPlain} = ${program.use(isObject)}(${value});
${this.#require(js`(${isPlain} || ${program.use(isMap)}(${value})) && ${this.#isShallow(level)}`)}
const ${keys} = ${isPlain} ? Object.keys(${value}) : [...${value}.keys()];
${this.#count(js`${keys}.length`)}
for (let ${index} = 0; ${index} < ${keys}.length; ${index}++) {
${program.use(fast.writeString)}(out, ${keys}[${index}]);
let ${item} = ${isPlain} ? ${value}[${keys}[${index}]] : ${value}.get(${keys}[${index}]);
${this.#value(schema.values, item, level + 1)}
}
${this.#byte(0)}`;
  }

  #union(union: UnionSchema, value: Code, level: number): Part {
    const { program } = this;
    const settings = this.#settings;
    const { branches } = union;
    const branch = (index: number): Part => [this.#index(index), this.#value(branches[index], value, level)];
    const tests = branchTests(union, settings, program, value);
    const quick = [...tests].map(([index, test]) => js`if (${test}) {\n${branch(index)}\n} else`);
    if (tests.size === branches.length) {
      // What is left is rare: a forced branch, a value that fits only loosely, or a fault.
      const interpreted = program.use(
        lazy(() => interpretEncoder(union, settings)),
        'general',
      );
      return js`${quick} ${interpreted}()(out, ${value}, depth + ${level});`;
    }
    const [index, key] = [program.name('branch'), program.name('key')];
    const { sole, tags } = unionShape(union, settings);
    const guess = settings.wrapped
      ? js`const ${key} = ${program.use(soleKey)}(${value});
let ${index} = ${lookUp(program, branchIndexes(union), key)};
if (${index} >= 0) ${value} = ${value}[${key}];`
      : js`const ${key} = ${value}?.$type;
let ${index} = ${key} !== undefined ? ${lookUp(program, tags, key)}
: ${value}?.constructor === Object ? ${sole.object} : ${program.use(sole, 'kinds')}[${program.use(kindOf)}(${value})];`;
    const context = js`${program.use(union, 'union')}, ${value}, depth + ${level}, ${program.use(settings, 'settings')}`;
    return js`${quick} {
${guess}
if (${index} < 0) ({ index: ${index}, value: ${value} } = ${program.use(choose)}(out, ${context}));
switch (${index}) {
${branches.map((_, i) => js`case ${i}: {\n${branch(i)}\nbreak;\n}`)}
}
}`;
  }

  #recordFunction(schema: RecordSchema): Code {
    const { program } = this;
    const body = (): Part => [
      this.#require(js`(value?.constructor === Object || ${program.use(isObject)}(value)) && ${this.#isShallow(0)}`),
      this.#settings.rejectUnknown &&
        this.#require(js`!${program.use(hasUnknownField)}(${program.use(fieldNames(schema), 'fields')}, value)`),
      js`let field;`,
      schema.fields.map((field) => this.#field(field)),
    ];
    if (!this.#records.has(schema)) {
      this.#records.set(schema, program.define(`write${shortName(schema.name)}`, js`out, value, depth`, body));
    }
    return this.#records.get(schema)!;
  }

  #field(field: Field): Part {
    const { program } = this;
    const { name } = field;
    const get = js`field = ${isInherited(name) ? js`${program.use(fieldOf)}(value, ${name})` : js`value[${name}]`};`;
    const write = this.#value(field.type, js`field`, 1);
    if (!hasDefault(field)) {
      // Only a custom logical type could take `undefined` for a value.
      const isOpen = field.type.type === 'union' || this.#settings.conversionOf(field.type);
      return [get, isOpen && this.#require(js`field !== undefined`), write];
    }
    if (field.default === null && field.type.type === 'union') {
      // Wrapped or not, null is null.
      return [get, js`if (field === undefined) field = null;`, write];
    }
    // A default with parts can be large, so it is encoded only when needed.
    const hasParts = typeof field.default === 'object' && field.default !== null;
    const bytes = hasParts
      ? js`${program.use(defaultBytes, 'defaultBytes')}(${program.use(field)})`
      : program.use(defaultBytes(field), 'fallback');
    return js`${get}\nif (field === undefined) out.writeFixed(${bytes});\nelse {\n${write}\n}`;
  }
}
