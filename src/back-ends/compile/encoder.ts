import { hasSoundDefault } from '../../schema/defaults.js';
import { partsOf } from '../../schema/named-types.js';
import { shortName } from '../../schema/names.js';
import type { ArraySchema, Field, MapSchema, RecordSchema, Schema, UnionSchema } from '../../schema/types.js';
import { PairMap } from '../../support/cache.js';
import { holdsFields, toEntries } from '../../values/collections.js';
import { fieldOf, isInherited, isObject } from '../../values/kinds.js';
import { fieldNames, hasUnknownField } from '../../values/record-shape.js';
import type { Settings } from '../../values/settings.js';
import { branchIndexes, soleBranch, unionShape } from '../../values/union-shape.js';
import { choose, soleKey } from '../runtime/writing.js';
import { branchTests, lookUp } from './branch-tests.js';
import { js, type Code, type Part, type Program } from './code.js';
import type { Format } from './format.js';
import { Inlining } from './inlining.js';

/**
 * Fields are fetched this many at a time before any is written, for encoding `200 fields`. An object from `JSON.parse` may be
 * a large hash table, and the processor then waits for its scattered entries together, not one after another.
 */
const FIELDS_AT_ONCE = 256;

const PARAMETERS = js`out, value, depth`;

/** Writes the JavaScript that checks and encodes a value in one pass. It leaves explaining faults to the interpreter. */
export class EncoderGenerator {
  readonly program: Program;
  readonly #settings: Settings;
  readonly #root: Schema;
  readonly #format: Format;
  readonly #inlining: Inlining<Schema>;
  readonly #records = new PairMap<Schema, string | undefined, Code>();

  constructor(program: Program, root: Schema, settings: Settings, format: Format) {
    this.program = program;
    this.#root = root;
    this.#settings = settings;
    this.#format = format;
    this.#inlining = new Inlining(root, partsOf);
  }

  /** A function of `(out, value, depth)`. */
  main(): Code {
    const root = this.#root;
    if (root.type === 'record' && !this.#settings.conversionOf(root)) return this.#recordFunction(root);
    return this.program.define('write', PARAMETERS, () => this.#format.body(this.#value(root, js`value`, 0)));
  }

  /** `value` is a variable that the code may overwrite. `level` counts containers entered since the function began. */
  #value(schema: Schema, value: Code, level: number, tag?: string): Part {
    const conversion = this.#settings.conversionOf(schema);
    const converted = conversion && js`${value} = ${this.program.use(conversion, 'logical')}.encode(${value});`;
    return [converted, this.#underlying(schema, value, level, tag)];
  }

  #underlying(schema: Schema, value: Code, level: number, tag?: string): Part {
    switch (schema.type) {
      case 'array':
        return this.#array(schema, value, level);
      case 'map':
        return this.#map(schema, value, level);
      case 'union':
        return this.#union(schema, value, level);
      case 'record':
        if (this.#inlining.takes(schema, schema.fields.length)) return this.#record(schema, value, level, tag);
        return this.#format.call(js`${this.#recordFunction(schema, tag)}(out, ${value}, depth + ${level})`);
      default:
        return this.#format.leaf(schema, value);
    }
  }

  #enter(isRightKind: Code, level: number): Code {
    return this.program.require(js`(${isRightKind}) && depth < ${this.#settings.limits.maxDepth - level}`);
  }

  #array({ items }: ArraySchema, value: Code, level: number): Part {
    const [length, index, item] = ['length', 'i', 'item'].map((hint) => this.program.name(hint));
    const loop = (before: (index: Code) => Part): Part => js`for (let ${index} = 0; ${index} < ${length}; ${index}++) {
${before(index)}
let ${item} = ${value}[${index}];
${this.#value(items, item, level + 1)}
}`;
    return [
      this.#enter(js`Array.isArray(${value})`, level),
      js`const ${length} = ${value}.length;`,
      this.#format.array(this.#settings.conversionOf(items) ? undefined : items, value, length, loop),
    ];
  }

  #map({ values }: MapSchema, value: Code, level: number): Part {
    const { program } = this;
    const [keys, key, isPlain, index, item] = ['keys', 'key', 'isPlain', 'i', 'item'].map((hint) => program.name(hint));
    const loop = (
      before: (index: Code, key: Code) => Part,
    ): Part => js`for (let ${index} = 0; ${index} < ${keys}.length; ${index}++) {
const ${key} = ${keys}[${index}];
${before(index, key)}
let ${item} = ${isPlain} ? ${value}[${key}] : ${value}.get(${key});
${this.#value(values, item, level + 1)}
}`;
    return [
      js`const ${isPlain} = ${value}?.constructor === Object || ${program.use(isObject)}(${value} = ${program.use(toEntries)}(${value}));`,
      this.#enter(js`${value} !== undefined`, level),
      js`const ${keys} = ${isPlain} ? Object.keys(${value}) : [...${value}.keys()];`,
      // Some iterators inherit `Object` as their constructor.
      program.require(js`${keys}.length > 0 || ${program.use(toEntries)}(${value}) === ${value}`),
      this.#format.map(js`${keys}.length`, loop),
    ];
  }

  #union(union: UnionSchema, value: Code, level: number): Part {
    const { program } = this;
    const settings = this.#settings;
    const { branches } = union;
    const depth = js`depth + ${level}`;
    const branch = (index: number): Part =>
      this.#format.branch(union, index, this.#value(branches[index], value, level, this.#format.tag?.(union, index)));
    const tests = branchTests(union, settings, program, value);
    const quick = [...tests].map(([index, test]) => js`if (${test}) {\n${branch(index)}\n} else`);
    // What is left then is rare: a forced branch, a value that fits only loosely, or a fault.
    if (tests.size === branches.length) return js`${quick} { ${this.#format.unusual(union, value, depth)} }`;

    const [index, key] = [program.name('branch'), program.name('key')];
    const shape = unionShape(union, settings);
    // An object with the record's first field is of use to it, whatever else it holds.
    const first = shape.optionalRecord?.fields.find(({ name }) => !isInherited(name));
    const isSettled = js`${value}?.constructor === Object${shape.optionalRecord && js` && ${first ? js`${value}[${first.name}] !== undefined` : js`false`}`}`;
    const guess = shape.wrapped
      ? js`const ${key} = ${program.use(soleKey)}(${value});
let ${index} = ${lookUp(program, branchIndexes(union), key)};
if (${index} >= 0) ${value} = ${value}[${key}];`
      : js`const ${key} = ${value}?.$type;
let ${index} = ${key} !== undefined ? ${lookUp(program, shape.decidingTags, key)}
: ${isSettled} ? ${shape.sole.object} : ${program.use(soleBranch)}(${program.use(shape, 'shape')}, ${value});`;
    const context = js`${program.use(union, 'union')}, ${value}, ${depth}, ${program.use(settings, 'settings')}`;
    return js`${quick} {
${guess}
if (${index} < 0) ({ index: ${index}, value: ${value} } = ${program.use(choose)}(out, ${context}));
switch (${index}) {
${branches.map((_, i) => js`case ${i}: {\n${branch(i)}\nbreak;\n}`)}
}
}`;
  }

  #recordFunction(schema: RecordSchema, tag?: string): Code {
    const body = (): Part => {
      this.#inlining.beginFunction(schema.fields.length);
      return this.#format.body(this.#record(schema, js`value`, 0, tag));
    };
    return (
      this.#records.get(schema, tag) ??
      this.#records.set(schema, tag, this.program.define(`write${shortName(schema.name)}`, PARAMETERS, body))
    );
  }

  #record(schema: RecordSchema, value: Code, level: number, tag?: string): Part {
    const { program } = this;
    const { fields } = schema;
    const items = fields.slice(0, FIELDS_AT_ONCE).map(() => program.name('field'));
    const load = ({ name }: Field, index: number): Code =>
      js`${items[index]} = ${isInherited(name) ? js`${program.use(fieldOf)}(${value}, ${name})` : js`${value}[${name}]`};`;
    const each = (field: Field, index: number): [Field, Part] => [
      field,
      [
        index % FIELDS_AT_ONCE === 0 && fields.slice(index, index + FIELDS_AT_ONCE).map(load),
        this.#field(field, items[index % FIELDS_AT_ONCE], level + 1),
      ],
    ];
    return [
      this.#enter(
        js`${value}?.constructor === Object || ${program.use(holdsFields)}(${value}, ${program.use(schema, 'record')})`,
        level,
      ),
      this.#settings.rejectUnknown &&
        program.require(js`!${program.use(hasUnknownField)}(${program.use(fieldNames(schema), 'fields')}, ${value})`),
      items.map((item) => js`let ${item};`),
      this.#format.record(fields.map(each), tag),
    ];
  }

  #field(field: Field, item: Code, level: number): Part {
    const { type } = field;
    const write = this.#value(type, item, level);
    if (!hasSoundDefault(field)) {
      // Only a custom logical type could take `undefined` for a value.
      const isOpen = type.type === 'union' || this.#settings.conversionOf(type);
      return [isOpen && this.program.require(js`${item} !== undefined`), write];
    }
    // Wrapped or not, null is null.
    if (field.default === null && type.type === 'union') return [js`if (${item} === undefined) ${item} = null;`, write];
    return js`if (${item} === undefined) { ${this.#format.fallback(field)} }\nelse {\n${write}\n}`;
  }
}
