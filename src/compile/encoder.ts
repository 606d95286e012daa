import { hasDefault } from '../schema/defaults.js';
import { shortName } from '../schema/names.js';
import { isFloat, isLong, symbolIndexes } from '../schema/scalars.js';
import { isBytes } from '../schema/text.js';
import type { ArraySchema, Field, MapSchema, RecordSchema, Schema, UnionSchema } from '../schema/types.js';
import { hasUnknownField } from '../values/checker.js';
import { defaultBytes } from '../values/default-bytes.js';
import { choose, entryOf, keysOf, misfit } from '../values/encoding.js';
import { fieldOf, isInherited, isObject, kindOf } from '../values/kinds.js';
import type { Settings } from '../values/settings.js';
import { fieldNames, unionShape } from '../values/union-shape.js';
import { js, Program, type Code, type Part } from './code.js';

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
        return checked(js`typeof ${value} === 'boolean'`, js`out.writeByte(${value} ? 1 : 0);`);
      case 'int':
        return checked(js`typeof ${value} === 'number' && (${value} | 0) === ${value}`, js`out.writeInt(${value});`);
      case 'long':
        return checked(js`${program.use(isLong)}(${value})`, js`out.writeLong(${value});`);
      case 'float':
        return checked(js`${program.use(isFloat)}(${value})`, js`out.writeFloat(${value});`);
      case 'double':
        return checked(js`typeof ${value} === 'number'`, js`out.writeDouble(${value});`);
      case 'string':
        return checked(js`typeof ${value} === 'string'`, js`out.writeString(${value});`);
      case 'bytes':
        return checked(js`${program.use(isBytes)}(${value})`, js`out.writeBytes(${value});`);
      case 'fixed':
        return checked(
          js`${program.use(isBytes)}(${value}) && ${value}.length === ${schema.size}`,
          js`out.writeFixed(${value});`,
        );
      case 'enum':
        return js`out.writeInt(${program.use(symbolIndexes(schema), 'symbols')}.get(${value}) ?? ${this.#fail});`;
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

  #array(schema: ArraySchema, value: Code, level: number): Part {
    const [length, index, item] = ['length', 'i', 'item'].map((hint) => this.program.name(hint));
    return js`${this.#require(js`Array.isArray(${value}) && ${this.#isShallow(level)}`)}
const ${length} = ${value}.length;
if (${length} > 0) out.writeLong(${length});
for (let ${index} = 0; ${index} < ${length}; ${index}++) {
let ${item} = ${value}[${index}];
${this.#value(schema.items, item, level + 1)}
}
out.writeByte(0);`;
  }

  #map(schema: MapSchema, value: Code, level: number): Part {
    const { program } = this;
    const [keys, isPlain, key, item] = ['keys', 'isPlain', 'key', 'item'].map((hint) => program.name(hint));
    return js`${this.#require(this.#isShallow(level))}
const ${keys} = ${program.use(keysOf)}(${value}), ${isPlain} = ${program.use(isObject)}(${value});
if (${keys}.length > 0) out.writeInt(${keys}.length);
for (const ${key} of ${keys}) {
${this.#require(js`typeof ${key} === 'string'`)}
out.writeString(${key});
let ${item} = ${program.use(entryOf)}(${value}, ${key}, ${isPlain});
${this.#value(schema.values, item, level + 1)}
}
out.writeByte(0);`;
  }

  #union(union: UnionSchema, value: Code, level: number): Part {
    const { program } = this;
    const { sole, tags } = unionShape(union, this.#settings);
    const index = program.name('branch');
    const tests = [
      sole.null >= 0 && js`${value} === null ? ${sole.null} :`,
      (['string', 'number', 'boolean', 'bigint'] as const).map(
        (kind) => sole[kind] >= 0 && js`typeof ${value} === ${kind} ? ${sole[kind]} :`,
      ),
    ];
    const holdsObjects = tags.size > 0 || sole.object >= 0 || sole.array >= 0 || sole.bytes >= 0 || sole.date >= 0;
    const rest = holdsObjects
      ? js`${value}?.$type !== undefined ? ${program.use(tags, 'tags')}.get(${value}.$type) ?? -1 :
${value}?.constructor === Object ? ${sole.object} : ${program.use(sole, 'kinds')}[${program.use(kindOf)}(${value})]`
      : js`-1`;
    const context = js`${program.use(union, 'union')}, ${value}, depth + ${level}, ${program.use(this.#settings, 'settings')}`;
    const cases = union.branches.map((branch, i) => js`case ${i}: {\n${this.#value(branch, value, level)}\nbreak;\n}`);
    return js`let ${index} = ${tests} ${rest};
if (${index} < 0) ({ index: ${index}, value: ${value} } = ${program.use(choose)}(out, ${context}));
out.writeInt(${index});
switch (${index}) {\n${cases}\n}`;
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
    // A default with parts can be large, so it is encoded only when needed.
    const hasParts = typeof field.default === 'object' && field.default !== null;
    const bytes = hasParts
      ? js`${program.use(defaultBytes, 'defaultBytes')}(${program.use(field)})`
      : program.use(defaultBytes(field), 'fallback');
    return js`${get}\nif (field === undefined) out.writeFixed(${bytes});\nelse {\n${write}\n}`;
  }
}
