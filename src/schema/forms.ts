import { guardStack } from '../errors/limits.js';
import { memoize } from '../support/cache.js';
import { commaSeparated, stringifyJson } from '../text/json-value.js';
import { parseSchema } from './parse.js';
import { onFirstUse, schemaToJson } from './stringify.js';
import { branchName, isPrimitiveType, isSchema, type Schema, type SchemaSource } from './types.js';

/**
 * Self-contained JSON text with every attribute kept, and its numbers spelt as the source's text had them. Throws a
 * `SchemaError` for a bad schema.
 */
export function stringifySchema(schema: SchemaSource): string {
  return guardStack(() => textOf(parseSchema(schema)));
}

// A tree is frozen, and each file that is written with it needs its text again.
const textOf = /* @__PURE__ */ memoize((schema: Schema) => stringifyJson(schemaToJson(schema, '')));

/** The attributes that canonical form keeps, in its order. */
const CANONICAL_KEYS = ['name', 'type', 'fields', 'symbols', 'items', 'values', 'size'];

/** The specification's Parsing Canonical Form. Throws a `SchemaError` for a bad schema. */
export function canonicalForm(schema: SchemaSource): string {
  return guardStack(() => canonicalTextOf(parseSchema(schema)));
}

const canonicalTextOf = /* @__PURE__ */ memoize((schema: Schema): string => {
  const isFirstUse = onFirstUse();
  const write = (part: unknown): string => {
    if (typeof part !== 'object') return JSON.stringify(part);
    if (Array.isArray(part)) return `[${commaSeparated(part.map(write))}]`;
    if (isSchema(part)) {
      if (part.type === 'union') return write(part.branches);
      if ('name' in part ? !isFirstUse(part) : isPrimitiveType(part.type)) return write(branchName(part));
    }
    const members = part as Record<string, unknown>;
    let text = '';
    for (const key of CANONICAL_KEYS) if (key in members) text += `${text && ','}"${key}":${write(members[key])}`;
    return `{${text}}`;
  };
  return write(schema);
});
