import { isJsonObject } from './json-value.js';
import { isSchema, type NamedSchema, type Schema } from './types.js';

/**
 * Text that is equal for type trees that say the same. Canonical form would not do: it drops defaults, aliases and
 * logical types. `expands` is asked at each use of a named type whether to go into it; by default, the first time.
 */
export function schemaKey(schema: Schema, expands: (named: NamedSchema) => unknown = onFirstUse()): string {
  return JSON.stringify(schema, (_, value) => {
    if (isSchema(value) && 'name' in value && !expands(value)) return value.name;
    if (isJsonObject(value)) return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    return typeof value === 'bigint' || Object.is(value, -0) ? `\0${value}` : value;
  });
}

export function onFirstUse(): (named: NamedSchema) => boolean {
  const seen = new Set<string>();
  return ({ name }) => seen.size < seen.add(name).size;
}

/** Whether two definitions of one name say the same. The named types that they use are compared on their own. */
export function isSameDefinition(a: NamedSchema, b: NamedSchema): boolean {
  const shallow = (schema: NamedSchema, uses = 0): string => schemaKey(schema, () => uses++ === 0);
  return shallow(a) === shallow(b);
}
