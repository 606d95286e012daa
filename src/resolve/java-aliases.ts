import { quote } from '../errors/describe.js';
import { addTo } from '../schema/candidates.js';
import { namespaceOf, shortName } from '../schema/names.js';
import type { Field, Schema } from '../schema/types.js';
import { childrenOf, narrows, type Plan, type RecordPlan } from './plan.js';

// Aliases that resolve here, but that Java's checker, and so a registry, refuses.

const REFUSES = "Java's checker refuses";

/** For two types that resolve. Java spells such an alias with a leading dot, and then finds no type of that name. */
export function refusedTypeAlias(writer: Schema, reader: Schema): string | undefined {
  if (!('name' in writer && 'name' in reader) || shortName(writer.name) === shortName(reader.name)) return undefined;
  if (namespaceOf(writer.name) !== '' || namespaceOf(reader.name) === '') return undefined;
  return `${REFUSES} the alias ${quote(`.${writer.name}`)}, which has no namespace, on a type that has one; keep the name ${quote(writer.name)}`;
}

/** Java looks up each of the reader's fields on its own, by its name and by every alias. */
export function refusedFieldAliases(
  { writer, reader, steps }: RecordPlan,
  reads: Reads,
): [message: string, field: string][] {
  if (reader.fields.every(({ aliases }) => aliases.length === 0)) return [];
  const written = new Map(writer.fields.map((field) => [field.name, field]));
  const defaulted = new Set(steps.flatMap(({ action, name }) => (action === 'default' ? name : [])));
  return reader.fields.flatMap((field): [string, string][] => {
    const { name } = field;
    const matches = [name, ...new Set(field.aliases)].flatMap((each) => written.get(each) ?? []);
    const isRefused = matches.length > 1 || (matches.length === 1 && defaulted.has(name) && !reads(field, matches[0]));
    if (!isRefused) return [];
    const alias = quote(matches.at(-1)!.name);
    const cause =
      matches.length > 1
        ? `matches both the writer's ${quote(matches[0].name)} and ${alias}`
        : `cannot read the writer's ${alias}`;
    return [[`${REFUSES} ${quote(name)}, which ${cause}; remove the alias ${alias}`, name]];
  });
}

export type Reads = (reader: Field, writer: Field) => boolean;

const canFail = (plan: Plan): boolean =>
  plan.op === 'fail' ||
  (plan.op === 'enum' && plan.symbols.includes(undefined)) ||
  (plan.op === 'rescale' && narrows(plan));

/** Tells whether one field reads all values of another. It looks at each node once, however many fields share it. */
export function fieldReading(resolve: (writer: Schema, reader: Schema) => Plan): Reads {
  const verdicts = new Map<Plan, boolean>();
  return (reader, writer) => {
    const root = resolve(writer.type, reader.type);
    const nodes = new Set([root]);
    const parents = new Map<Plan, Plan[]>();
    const failing = new Set<Plan>();
    for (const node of nodes) {
      if (!(verdicts.get(node) ?? !canFail(node))) failing.add(node);
      if (verdicts.has(node)) continue;
      for (const { plan } of childrenOf(node)) {
        nodes.add(plan);
        addTo(parents, plan, node);
      }
    }
    for (const node of failing) for (const parent of parents.get(node) ?? []) failing.add(parent);
    for (const node of nodes) verdicts.set(node, !failing.has(node));
    return !failing.has(root);
  };
}
