import { quote, suggestion } from '../errors/describe.js';
import type { ErrorCode } from '../errors/errors.js';
import { guardStack } from '../errors/limits.js';
import { memoize, PairMap } from '../schema/cache.js';
import { hasDefault } from '../schema/defaults.js';
import { decimalShape, timeUnitOf } from '../schema/logical-annotation.js';
import { describeType, shortName } from '../schema/names.js';
import { symbolIndexes } from '../schema/scalars.js';
import { branchName } from '../schema/types.js';
import type {
  EnumSchema,
  Field,
  NamedSchema,
  PrimitiveType,
  RecordSchema,
  Schema,
  UnionSchema,
} from '../schema/types.js';
import type { FailPlan, Plan, RecordPlan, Step } from './plan.js';
import { countEmptyItems, minimumSize } from './sizes.js';

const PROMOTIONS: Partial<Record<string, readonly string[]>> = {
  int: ['long', 'float', 'double'],
  long: ['float', 'double'],
  float: ['double'],
  string: ['bytes'],
  bytes: ['string'],
};

/** The plan for reading what `writer` wrote as `reader`. It never throws for a mismatch: that is a `fail` node. */
export function resolve(writer: Schema, reader: Schema): Plan {
  return guardStack(() => new Resolver().plan(writer, reader));
}

/** The plan of a schema against itself. */
export const selfPlan = memoize((schema: Schema) => resolve(schema, schema));

/** For a field that was cut down, the whole one, whose type its default was written for. */
export const pickedFrom = new WeakMap<Field, Field>();

function mismatch(writer: Schema, reader: Schema, cure: string, code: ErrorCode = 'TYPE_MISMATCH'): FailPlan {
  const reason = `the writer's ${describeType(writer)} cannot be read as the reader's ${describeType(reader)}; ${cure}`;
  return { op: 'fail', code, reason, writer, reader };
}

function namesMatch(writer: NamedSchema, reader: NamedSchema): boolean {
  return shortName(writer.name) === shortName(reader.name) || reader.aliases.includes(writer.name);
}

/** What a count or bytes mean, where reading them as something else would give a wrong value. */
function meaningOf(schema: Schema): string | undefined {
  const { logicalType } = schema;
  if (logicalType === 'decimal') return decimalShape(schema).join();
  return timeUnitOf(logicalType)?.kind.replace('local-', '') ?? logicalType;
}

/** A union's branches by each name that a writer's type may match: `=` full name, `~` alias, `?` unqualified name. */
const branchesByName = memoize((union: UnionSchema) => {
  const index = new Map<string, number[]>();
  union.branches.forEach((branch, position) => {
    const name = branchName(branch);
    const aliases = 'aliases' in branch ? branch.aliases.map((alias) => `~${alias}`) : [];
    for (const key of [`=${name}`, ...aliases, `?${shortName(name)}`]) {
      if (!index.get(branch.type + key)?.push(position)) index.set(branch.type + key, [position]);
    }
  });
  return index;
});

class Resolver {
  readonly #named = new PairMap<Schema, Schema, Plan>();

  plan(writer: Schema, reader: Schema): Plan {
    if (writer.type === 'union') {
      const branches = writer.branches.map((branch, index) =>
        writer === reader ? this.#branch(branch, writer, index) : this.plan(branch, reader),
      );
      return { op: 'union', writer, branches };
    }
    if (reader.type === 'union') {
      const index = this.#findBranch(writer, reader);
      if (index !== undefined) return this.#branch(writer, reader, index);
      return mismatch(writer, reader, `add the branch ${quote(branchName(writer))} to it`, 'MISSING_BRANCH');
    }
    const plan = this.#meaning(writer, reader) ?? this.#underlying(writer, reader);
    const isAnnotated = plan.op !== 'fail' && typeof reader.attributes.logicalType === 'string';
    return isAnnotated ? { op: 'logical', reader, plan } : plan;
  }

  #branch(writer: Schema, reader: UnionSchema, index: number): Plan {
    return { op: 'branch', reader, index, plan: this.plan(writer, reader.branches[index]) };
  }

  /** As Java does: the same type and full name or alias, then the same unqualified name, then a promotion. */
  #findBranch(writer: Schema, reader: UnionSchema): number | undefined {
    const index = branchesByName(reader);
    const name = branchName(writer);
    const keys = [`=${name}`, `~${name}`, `?${shortName(name)}`];
    const [exact, aliased = [], similar = []] = keys.map((key) => index.get(writer.type + key));
    const isSameSize = (i: number): boolean =>
      writer.type !== 'fixed' || writer.size === (reader.branches[i] as typeof writer).size;
    const named = exact?.find(isSameSize) ?? aliased.find(isSameSize);
    if (named !== undefined) return named;
    const resolves = (i: number): boolean => {
      const plan = this.#underlying(writer, reader.branches[i]);
      return plan.op !== 'fail' && !(plan.op === 'record' && plan.steps.some((step) => step.plan.op === 'fail'));
    };
    if (similar.length > 0) return similar.find(resolves) ?? similar[0];
    const promoted = reader.branches.findIndex(
      (branch) => PROMOTIONS[writer.type]?.includes(branch.type) || this.#meaning(writer, branch)?.op === 'rescale',
    );
    return promoted < 0 ? undefined : promoted;
  }

  /** Settles pairs whose logical types change what the stored value means. */
  #meaning(writer: Schema, reader: Schema): Plan | undefined {
    if (!writer.logicalType || !reader.logicalType) return undefined;
    if (meaningOf(writer) !== meaningOf(reader)) {
      return mismatch(
        writer,
        reader,
        "keep the writer's logical type with its precision and scale, or add a new field",
      );
    }
    const exponent = (timeUnitOf(reader.logicalType)?.digits ?? 0) - (timeUnitOf(writer.logicalType)?.digits ?? 0);
    return exponent === 0 ? undefined : { op: 'rescale', writer, reader, exponent };
  }

  #underlying(writer: Schema, reader: Schema): Plan {
    if (writer.type !== reader.type && !PROMOTIONS[writer.type]?.includes(reader.type)) {
      const promotions = PROMOTIONS[writer.type];
      const cure = `keep the writer's type, ${promotions ? `promote it to ${promotions.join('/')}, ` : ''}`;
      return mismatch(writer, reader, `${cure}or use a union that includes it`);
    }
    if (writer.type === 'array' || writer.type === 'map') {
      const itemsOf = (schema: typeof writer): Schema => (schema.type === 'array' ? schema.items : schema.values);
      const items = this.plan(itemsOf(writer), itemsOf(reader as typeof writer));
      const itemSize = minimumSize(itemsOf(writer)) + (writer.type === 'map' ? 1 : 0);
      return items.op === 'fail' ? items : { op: writer.type, items, itemSize };
    }
    if (!('name' in writer && 'name' in reader)) {
      return { op: 'read', type: writer.type as PrimitiveType, as: reader.type as PrimitiveType };
    }
    const known = this.#named.get(writer, reader);
    if (known) return known;
    if (!namesMatch(writer, reader)) return mismatch(writer, reader, `add the alias ${quote(writer.name)} to it`);
    if (writer.type === 'record') return this.#record(writer, reader as RecordSchema);
    if (writer.type === 'enum') return this.#named.set(writer, reader, enumPlan(writer, reader as EnumSchema));
    if (writer.size === (reader as typeof writer).size) return { op: 'fixed', size: writer.size };
    return mismatch(writer, reader, 'the size of a fixed cannot change');
  }

  #record(writer: RecordSchema, reader: RecordSchema): Plan {
    const steps: Step[] = [];
    // Registered before its fields, so that recursion ends.
    const plan = this.#named.set<RecordPlan>(writer, reader, {
      op: 'record',
      writer,
      reader,
      steps,
      emptyItems: countEmptyItems(writer),
    });
    const targets = writer === reader ? reader.fields : matchFields(writer, reader);
    writer.fields.forEach(({ name, type }, index) => {
      const target = targets[index];
      steps.push({
        action: target ? 'read' : 'skip',
        name: target?.name ?? name,
        plan: this.plan(type, target?.type ?? type),
      });
    });
    if (writer === reader) return plan;
    const matched = new Set(targets);
    const dropped = steps.filter((step) => step.action === 'skip').map((step) => step.name);
    for (const field of reader.fields) {
      if (matched.has(field)) continue;
      const { name, type } = field;
      const whole = pickedFrom.get(field) ?? field;
      if (hasDefault(whole)) steps.push({ action: 'default', name, plan: this.plan(whole.type, type), field: whole });
      else steps.push({ action: 'read', name, plan: missingField(field, dropped) });
    }
    return plan;
  }
}

/** The reader's field for each of the writer's. Names go before aliases, so a schema always reads itself unchanged. */
function matchFields(writer: RecordSchema, reader: RecordSchema): (Field | undefined)[] {
  const positions = new Map(writer.fields.map((field, index) => [field.name, index]));
  const targets: (Field | undefined)[] = writer.fields.map(() => undefined);
  const claim = (field: Field, name: string): boolean => {
    const position = positions.get(name);
    if (position !== undefined) targets[position] = field;
    return positions.delete(name);
  };
  const unmatched = reader.fields.filter((field) => !claim(field, field.name));
  for (const field of unmatched) field.aliases.some((alias) => claim(field, alias));
  return targets;
}

function missingField(field: Field, dropped: readonly string[]): FailPlan {
  const old = dropped.length === 1 ? quote(dropped[0]) : /".*"/.exec(suggestion(field.name, dropped.slice(0, 50)))?.[0];
  const rename = old ? `, or add the alias ${old} if it was renamed` : '';
  const reason = `the writer has no such field; give ${quote(field.name)} a default${rename}`;
  return { op: 'fail', code: 'MISSING_DEFAULT', reason, writer: undefined, reader: field.type };
}

function enumPlan(writer: EnumSchema, reader: EnumSchema): Plan {
  const known = symbolIndexes(reader);
  const symbols = writer.symbols.map((symbol) => (known.has(symbol) ? symbol : reader.default));
  return { op: 'enum', writer, reader, symbols };
}
