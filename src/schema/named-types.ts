import type { NamedSchema, Schema } from './types.js';

export function partsOf(schema: Schema): readonly Schema[] {
  if (schema.type === 'record') return schema.fields.map((field) => field.type);
  if (schema.type === 'union') return schema.branches;
  return schema.type === 'array' ? [schema.items] : schema.type === 'map' ? [schema.values] : [];
}

/** Every named type in a tree once, outermost first. */
export function namedTypesOf(root: Schema): NamedSchema[] {
  const nodes = new Set([root]);
  for (const node of nodes) for (const part of partsOf(node)) nodes.add(part);
  return [...nodes].filter((node) => 'name' in node);
}
