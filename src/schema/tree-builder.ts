import { describe, expected, quote, suggestion } from '../errors/describe.js';
import { SchemaError, type ErrorCode } from '../errors/errors.js';
import type { Limits } from '../errors/limits.js';
import { hasDefault } from './defaults.js';
import {
  definedName,
  definesName,
  indexDefinitions,
  pathOf,
  within,
  type Definition,
  type Site,
} from './definitions.js';
import { schemaTooDeep, type SchemaDocument } from './document.js';
import { deepFreeze, isJsonArray, isJsonObject, setOwn } from './json-value.js';
import { logicalTypeOf } from './logical-annotation.js';
import { describeType, isFullName, NAME, namespaceOf, qualify, shortName } from './names.js';
import { isSameDefinition } from './stringify.js';
import { branchName, isPrimitiveType, PARSED, PRIMITIVE_TYPES } from './types.js';
import type { Field, JsonObject, JsonValue, NamedSchema, Schema } from './types.js';

const NO_ATTRIBUTES: JsonObject = Object.freeze({});
const NO_ALIASES: readonly string[] = Object.freeze([]);
const ORDERS = ['ascending', 'descending', 'ignore'];
const NAME_RULE = 'start with a letter or _, and go on with letters, digits and _';

function fail(site: Site, reason: string, code: ErrorCode = 'INVALID_SCHEMA'): never {
  const path = pathOf(site);
  throw new SchemaError(code, reason, { path, ...site.document.locate?.(path) });
}

function wrongAttribute(json: JsonObject, key: string, site: Site, what: string): never {
  if (json[key] === undefined) fail(site, `"${key}" is missing; it should be ${what}`);
  fail(within(site, key), expected(what, json[key]));
}

function strings(json: JsonObject, key: string, site: Site): readonly string[] {
  const list = json[key];
  if (!isJsonArray(list) || list.some((item) => typeof item !== 'string')) {
    wrongAttribute(json, key, site, 'an array of strings');
  }
  return Object.freeze(list as string[]);
}

function attributesOf(json: JsonObject, known: readonly string[]): JsonObject {
  let attributes: Record<string, JsonValue> | undefined;
  for (const key of Object.keys(json)) {
    if (key !== 'type' && !known.includes(key)) setOwn((attributes ??= {}), key, json[key]);
  }
  return attributes ? deepFreeze(attributes) : NO_ATTRIBUTES;
}

function node<T extends Schema>(schema: T): T {
  const logicalType = logicalTypeOf(schema.type, schema.attributes, (schema as { size?: number }).size);
  return Object.freeze(Object.assign(schema, { [PARSED]: true }, logicalType && { logicalType }));
}

/** What named types and fields share. A `doc` that is no string stays an ordinary attribute. */
function annotations(json: JsonObject, site: Site, known: string[]): Pick<Field, 'aliases' | 'doc' | 'attributes'> {
  const aliases = json.aliases === undefined ? NO_ALIASES : strings(json, 'aliases', site);
  const { doc } = json;
  known.push('name', 'aliases');
  if (typeof doc !== 'string') return { aliases, attributes: attributesOf(json, known) };
  return { aliases, doc, attributes: attributesOf(json, [...known, 'doc']) };
}

/** Turns one document, and what it uses of its references, into a type tree. */
export class TreeBuilder {
  readonly #named = new Map<string, { schema: NamedSchema; site: Site }>();
  readonly #built = new Map<JsonObject, NamedSchema>();
  /** Checks that need the whole tree. */
  readonly #finalChecks: (() => void)[] = [];
  readonly #documents: readonly SchemaDocument[];
  readonly #strict: boolean;
  readonly #limits: Limits;
  #definitions: Map<string, Definition[]> | undefined;

  constructor(documents: readonly SchemaDocument[], strict: boolean, limits: Limits) {
    this.#documents = documents;
    this.#strict = strict;
    this.#limits = limits;
  }

  build(): Schema {
    const [document] = this.#documents;
    const schema = this.#type(document.json, '', { document }, 0);
    for (const check of this.#finalChecks) check();
    return schema;
  }

  #type(json: JsonValue, namespace: string, site: Site, depth: number): Schema {
    if (depth > this.#limits.maxSchemaDepth) fail(site, schemaTooDeep(this.#limits), 'LIMIT_EXCEEDED');
    if (typeof json === 'string') {
      if (isPrimitiveType(json)) return node({ type: json, attributes: NO_ATTRIBUTES });
      return this.#reference(json, namespace, site, depth);
    }
    if (isJsonArray(json)) return this.#union(json, namespace, site, depth);
    if (!isJsonObject(json)) {
      fail(
        site,
        expected('a type name, an object or an array', json) + (json === null ? '; write "null" in quotes' : ''),
      );
    }
    const { type } = json;
    if (typeof type !== 'string') {
      const guess = json.fields ? '"record"' : json.symbols ? '"enum"' : 'a type name such as "record"';
      wrongAttribute(json, 'type', site, guess);
    }
    if (isPrimitiveType(type)) return node({ type, attributes: attributesOf(json, []) });
    if (definesName(type)) return this.#define(json, namespace, site, depth);
    if (type !== 'array' && type !== 'map') return this.#reference(type, namespace, within(site, 'type'), depth);
    const key = type === 'array' ? 'items' : 'values';
    if (json[key] === undefined) wrongAttribute(json, key, site, `the type of the ${type}'s ${key}`);
    const child = this.#type(json[key], namespace, within(site, key), depth + 1);
    const attributes = attributesOf(json, [key]);
    return node(type === 'array' ? { type, items: child, attributes } : { type, values: child, attributes });
  }

  #union(json: readonly JsonValue[], namespace: string, site: Site, depth: number): Schema {
    const seen = new Set<string>();
    const branches = json.map((item, index) => {
      const at = within(site, index);
      if (isJsonArray(item)) fail(at, 'a union cannot directly hold another union; merge them');
      const branch = this.#type(item, namespace, at, depth + 1);
      const name = branchName(branch);
      if (seen.has(name)) fail(at, `a union cannot hold ${quote(name)} twice`, 'DUPLICATE_NAME');
      seen.add(name);
      return branch;
    });
    return node({ type: 'union', branches: Object.freeze(branches), attributes: NO_ATTRIBUTES });
  }

  #reference(name: string, namespace: string, site: Site, depth: number): Schema {
    // Like Java, fall back to the null namespace.
    const schema = this.#find(qualify(name, namespace), site, depth) ?? this.#find(name, site, depth);
    if (schema) return schema;
    const defined = this.#definitions!;
    let hint = suggestion(name, [...defined.keys(), ...PRIMITIVE_TYPES, 'record', 'enum', 'array', 'map', 'fixed']);
    if (defined.has(qualify(name, namespace))) hint = '; it is defined later, so move the definition to its first use';
    else if (definesName(name) || name === 'array' || name === 'map') {
      hint = `; nest its definition: "type": {"type": "${name}", …}`;
    } else if (name === 'integer' || name === 'bool') hint = `; did you mean "${name === 'bool' ? 'boolean' : 'int'}"?`;
    fail(site, `unknown type ${quote(name)}${hint || '; define it, or pass its schema in references'}`, 'UNKNOWN_TYPE');
  }

  #find(name: string, site: Site, depth: number): Schema | undefined {
    if (!this.#named.has(name)) {
      this.#definitions ??= indexDefinitions(this.#documents);
      for (const found of this.#definitions.get(name) ?? []) {
        const isForward = found.site.document === site.document && site.document === this.#documents[0];
        if (!(isForward && this.#strict)) this.#define(found.json, found.namespace, found.site, depth);
      }
    }
    return this.#named.get(name)?.schema;
  }

  #define(json: JsonObject, enclosing: string, site: Site, depth: number): Schema {
    const built = this.#built.get(json);
    if (built) return built;
    const name = this.#typeName(json, enclosing, site);
    const fields: Field[] = [];
    const schema = node(this.#namedType(json, name, fields, site));
    const first = this.#named.get(name) ?? { schema, site };
    this.#named.set(name, first);
    this.#built.set(json, first.schema);
    if (first.schema !== schema) {
      if (this.#strict && first.site.document === site.document && !site.document.embeds) {
        fail(site, `${quote(name)} is defined twice; refer to it by name the second time`, 'DUPLICATE_NAME');
      }
      this.#finalChecks.push(() => {
        if (!isSameDefinition(first.schema, schema)) {
          fail(site, `${quote(name)} has two different definitions`, 'DUPLICATE_NAME');
        }
      });
    }
    if (schema.type === 'record') {
      if (!isJsonArray(json.fields)) wrongAttribute(json, 'fields', site, 'an array of fields');
      const list = within(site, 'fields');
      json.fields.forEach((field, i) => fields.push(this.#field(field, namespaceOf(name), within(list, i), depth)));
      this.#checkNames(
        Object.freeze(fields).map((field) => field.name),
        'field',
        list,
      );
    }
    return first.schema;
  }

  #typeName(json: JsonObject, enclosing: string, site: Site): string {
    if (typeof json.name !== 'string') wrongAttribute(json, 'name', site, 'a string');
    if (typeof (json.namespace ?? '') !== 'string') wrongAttribute(json, 'namespace', site, 'a string');
    const name = definedName(json.name, json, enclosing);
    if (isPrimitiveType(this.#strict ? shortName(name) : name)) {
      fail(within(site, 'name'), `${quote(name)} takes the name of a primitive type`, 'INVALID_NAME');
    }
    if (this.#strict && !(isFullName(name) && isFullName(json.name))) {
      const key = isFullName(json.name) ? 'namespace' : 'name';
      fail(within(site, key), `${describe(json[key])} is not a valid ${key}: ${NAME_RULE}`, 'INVALID_NAME');
    }
    return name;
  }

  #namedType(json: JsonObject, name: string, fields: Field[], site: Site): NamedSchema {
    const common = (...known: string[]): Pick<NamedSchema, 'name' | 'aliases' | 'attributes'> => {
      const shared = annotations(json, site, ['namespace', ...known]);
      const aliases = Object.freeze(shared.aliases.map((alias) => qualify(alias, namespaceOf(name))));
      return { name, ...shared, aliases };
    };
    if (json.type === 'fixed') {
      const size = json.size as number;
      if (!Number.isInteger(size) || size < 0 || size >= 2 ** 31)
        wrongAttribute(json, 'size', site, 'a number of bytes');
      return { type: 'fixed', ...common('size'), size };
    }
    if (json.type !== 'enum') return { type: 'record', ...common('fields'), fields, isError: json.type === 'error' };
    const symbols = strings(json, 'symbols', site);
    this.#checkNames(symbols, 'symbol', within(site, 'symbols'));
    const fallback = json.default as string;
    if (symbols.includes(fallback))
      return { type: 'enum', ...common('symbols', 'default'), symbols, default: fallback };
    if (this.#strict && fallback !== undefined) {
      fail(within(site, 'default'), expected("one of the enum's symbols", fallback), 'INVALID_DEFAULT');
    }
    return { type: 'enum', ...common('symbols'), symbols };
  }

  #checkNames(names: readonly string[], what: string, site: Site): void {
    const seen = new Set<string>();
    names.forEach((name, index) => {
      if (this.#strict && !NAME.test(name)) {
        fail(within(site, index), `${quote(name)} is not a valid ${what} name: ${NAME_RULE}`, 'INVALID_NAME');
      }
      if (seen.has(name)) fail(within(site, index), `the ${what} ${quote(name)} is repeated`, 'DUPLICATE_NAME');
      seen.add(name);
    });
  }

  #field(json: JsonValue, namespace: string, site: Site, depth: number): Field {
    if (!isJsonObject(json)) fail(site, expected('a field, as {"name": …, "type": …}', json));
    if (typeof json.name !== 'string') wrongAttribute(json, 'name', site, "the field's name");
    if (json.type === undefined) wrongAttribute(json, 'type', site, `the type of the field ${quote(json.name)}`);
    const field: { -readonly [Key in keyof Field]: Field[Key] } = {
      name: json.name,
      type: this.#type(json.type, namespace, within(site, 'type'), depth + 1),
      ...annotations(json, site, ['default', 'order']),
    };
    if (json.order !== undefined) {
      const order = typeof json.order === 'string' && !this.#strict ? json.order.toLowerCase() : json.order;
      if (!ORDERS.includes(order as string)) wrongAttribute(json, 'order', site, ORDERS.join(' or '));
      field.order = order as NonNullable<Field['order']>;
    }
    if (json.default !== undefined) {
      field.default = deepFreeze(json.default);
      if (this.#strict) this.#finalChecks.push(() => checkDefault(field, within(site, 'default')));
    }
    return Object.freeze(field);
  }
}

function checkDefault(field: Field, site: Site): void {
  if (hasDefault(field)) return;
  const isRounded = Number.isInteger(field.default) && !Number.isSafeInteger(field.default);
  const hint = isRounded ? '; give a long this large as a bigint, or the schema as text' : '';
  const reason = `the default of ${quote(field.name)}, ${describe(field.default)}, does not fit ${describeType(field.type)}`;
  fail(site, reason + hint, 'INVALID_DEFAULT');
}
