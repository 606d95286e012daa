import { expected, quote, suggestion } from '../errors/describe.js';
import { AvroError, invalidArgument } from '../errors/errors.js';
import { describeType } from '../schema/names.js';
import { branchName, type Field, type Schema } from '../schema/types.js';
import { fieldNames } from '../values/union-shape.js';
import type { Plan, RecordPlan } from './plan.js';
import { pickedFrom, selfPlan } from './resolve.js';

function splitPath(path: string): string[] {
  if (typeof path !== 'string') throw invalidArgument(expected('a string for the path', path));
  return path === '' ? [] : path.split('.');
}

/** The types that a path may lead to, looking through unions and, if asked, arrays and maps. */
function typesAt(root: Schema, path: readonly string[], throughContainers: boolean): Schema[] {
  const fieldsWithin = (schema: Schema): readonly Field[] => {
    if (schema.type === 'union') return schema.branches.flatMap(fieldsWithin);
    if (throughContainers && schema.type === 'array') return fieldsWithin(schema.items);
    if (throughContainers && schema.type === 'map') return fieldsWithin(schema.values);
    return schema.type === 'record' ? schema.fields : [];
  };
  let types = [root];
  path.forEach((name, depth) => {
    const fields = types.flatMap(fieldsWithin);
    types = [...new Set(fields.filter((field) => field.name === name).map((field) => field.type))];
    if (types.length > 0) return;
    const hint = suggestion(
      name,
      fields.map((field) => field.name),
    );
    throw new AvroError('UNKNOWN_FIELD', `there is no field ${quote(name)}${hint}`, { path: path.slice(0, depth) });
  });
  return types;
}

/** The reader's schema cut down to some fields. Resolving against it skips the rest. */
export function pickFields(schema: Schema, dottedPaths: readonly string[]): Schema {
  if (!Array.isArray(dottedPaths)) throw invalidArgument(expected('an array of paths', dottedPaths));
  const paths = dottedPaths.map(splitPath);
  for (const path of paths) typesAt(schema, path, true);
  return project(schema, paths);
}

function project(schema: Schema, paths: readonly string[][]): Schema {
  if (paths.some((path) => path.length === 0)) return schema;
  // A custom logical type expects its whole value.
  const part = { attributes: {} };
  if (schema.type === 'array') return { ...schema, ...part, items: project(schema.items, paths) };
  if (schema.type === 'map') return { ...schema, ...part, values: project(schema.values, paths) };
  if (schema.type === 'union') return { ...schema, branches: schema.branches.map((branch) => project(branch, paths)) };
  if (schema.type !== 'record') return schema;
  const fields = schema.fields.flatMap((field) => {
    const inner = paths.filter((path) => path[0] === field.name).map((path) => path.slice(1));
    if (inner.length === 0) return [];
    // An alias must not claim what belongs to a field that is left out.
    const aliases = field.aliases.filter((alias) => !fieldNames(schema).has(alias));
    const picked = { ...field, aliases, type: project(field.type, inner) };
    pickedFrom.set(picked, pickedFrom.get(field) ?? field);
    return picked;
  });
  return { ...schema, ...part, fields };
}

/** A plan that reads up to the union at `dottedPath` and gives its branch's name. */
export function seekBranch(root: Plan, reader: Schema, dottedPath: string): Plan {
  const path = splitPath(dottedPath);
  const types = typesAt(reader, path, false);
  let isUnion = types.some((type) => type.type === 'union');
  const constant = (value?: string): Plan => ({ op: 'constant', value });
  const seek = (plan: Plan, depth: number, writerName?: string): Plan => {
    const isThere = depth === path.length;
    if (plan.op === 'fail') return plan;
    if (plan.op === 'union') {
      isUnion ||= isThere;
      const names = plan.writer.branches.map(branchName);
      return { ...plan, branches: plan.branches.map((branch, index) => seek(branch, depth, names[index])) };
    }
    if (isThere) return constant(plan.op === 'branch' ? branchName(plan.reader.branches[plan.index]) : writerName);
    if (plan.op === 'branch' || plan.op === 'logical') return seek(plan.plan, depth);
    const target =
      plan.op === 'record' && plan.steps.find(({ action, name }) => action !== 'skip' && name === path[depth]);
    if (!target) return constant();
    const own = selfPlan(plan.writer);
    const { steps } = (own.op === 'logical' ? own.plan : own) as RecordPlan;
    const before = steps.slice(0, target.action === 'default' ? 0 : plan.steps.indexOf(target));
    const skips = before.map(({ name, plan: field }) => ({ action: 'skip' as const, name, plan: field }));
    return { op: 'seek', steps: [...skips, { ...target, plan: seek(target.plan, depth + 1) }] };
  };
  const plan = seek(root, 0);
  if (!isUnion) throw new AvroError('INVALID_ARGUMENT', `expected a union, found ${describeType(types[0])}`, { path });
  return plan;
}
