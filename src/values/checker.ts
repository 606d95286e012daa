import { expected, listOf, quote, shorten, suggestion } from '../errors/describe.js';
import { EncodeError, messageOf, type AvroError, type ErrorCode } from '../errors/errors.js';
import { isStackOverflow, overLimit, stackExhausted } from '../errors/limits.js';
import type { Path } from '../errors/path.js';
import { PairMap } from '../schema/cache.js';
import { hasDefault } from '../schema/defaults.js';
import { describeType } from '../schema/names.js';
import { isFloat, isInt, isLong, symbolIndexes } from '../schema/scalars.js';
import { isBytes } from '../schema/text.js';
import { branchName, type RecordSchema, type Schema, type UnionSchema } from '../schema/types.js';
import { chooseBranch, type Choice, type Refusal } from './choose-branch.js';
import { fieldOf, isMap, isObject, type Members } from './kinds.js';
import type { Settings } from './settings.js';
import { fieldNames } from './union-shape.js';

export interface Finding {
  code: ErrorCode;
  path: Path;
  reason: string;
  cause?: unknown;
}

/** Ends a walk that could go on for ever. */
class TooDeep extends EncodeError {}

/** What each type takes: a test, and the words for it. Containers are only tested for their kind here. */
function expectation(schema: Schema, value: unknown): [fits: boolean, what: string] {
  switch (schema.type) {
    case 'null':
      return [value === null, 'null'];
    case 'int':
      return [isInt(value), 'an int (a whole number of 32 bits)'];
    case 'long':
      return [isLong(value), 'a long (a safe integer, or a bigint of 64 bits)'];
    case 'float':
      return [isFloat(value), "a float (a number in a float's range)"];
    case 'double':
      return [typeof value === 'number', 'a double (a number)'];
    case 'bytes':
      return [isBytes(value), 'bytes (a Uint8Array)'];
    case 'fixed':
      return [isBytes(value) && value.length === schema.size, `a Uint8Array for ${describeType(schema)}`];
    case 'enum':
      return [symbolIndexes(schema).has(value), `a symbol of ${describeType(schema)} (${listOf(schema.symbols)})`];
    case 'array':
      return [Array.isArray(value), 'an array'];
    case 'map':
      return [isObject(value) || isMap(value), 'an object or Map'];
    case 'record':
      return [isObject(value), `an object for ${describeType(schema)}`];
    default:
      return [typeof value === schema.type, `a ${schema.type}`];
  }
}

/** The one place that knows why a value does not fit. Encoders only notice that it does not, and ask here. */
export class Checker {
  readonly findings: Finding[] = [];
  readonly #settings: Settings;
  readonly #wanted: number;
  readonly #path: (string | number)[] = [];
  readonly #ancestors: unknown[] = [];
  /** Verdicts of trials. Without them, nested unions would take exponential time. */
  readonly #trials = new PairMap<unknown, Schema, boolean>();
  #inTrial = false;
  #note = '';

  constructor(settings: Settings, wanted: number) {
    this.#settings = settings;
    this.#wanted = wanted;
  }

  choose(union: UnionSchema, value: unknown, depth: number): Choice | Refusal {
    return chooseBranch(union, value, this.#settings, (schema, candidate) => this.#try(schema, candidate, depth));
  }

  #try(schema: Schema, value: unknown, depth: number): boolean {
    const known = this.#trials.get(value, schema);
    if (known !== undefined) return known;
    const outer = this.#inTrial;
    this.#inTrial = true;
    const fits = this.visit(schema, value, depth);
    this.#inTrial = outer;
    return typeof value === 'object' ? this.#trials.set(value, schema, fits) : fits;
  }

  /** Like `visit`, gives whether to go on; in a trial, that is whether the value fits. */
  #report(code: ErrorCode, reason: string, cause?: unknown): boolean {
    if (this.#inTrial) return false;
    return this.findings.push({ code, path: [...this.#path], reason: reason + this.#note, cause }) < this.#wanted;
  }

  #member(
    key: string | number,
    schema: Schema | undefined,
    value: unknown,
    depth: number,
    code = '',
    reason = '',
  ): boolean {
    this.#path.push(key);
    const goOn = schema ? this.visit(schema, value, depth) : this.#report(code, reason);
    this.#path.pop();
    return goOn;
  }

  visit(schema: Schema, value: unknown, depth: number): boolean {
    if (schema.type === 'union') return this.#union(schema, value, depth);
    const conversion = this.#settings.conversionOf(schema);
    try {
      if (conversion) value = conversion.encode(value);
    } catch (error) {
      if (isStackOverflow(error)) throw error;
      const { code = 'INVALID_VALUE', reason = messageOf(error), cause } = error as Partial<AvroError>;
      return this.#report(code, reason, cause);
    }
    const [fits, what] = expectation(schema, value);
    if (!fits) {
      const hint = schema.type === 'enum' && typeof value === 'string' ? suggestion(value, schema.symbols) : '';
      return this.#report('INVALID_VALUE', expected(what, value) + hint);
    }
    if (schema.type !== 'record' && schema.type !== 'array' && schema.type !== 'map') return true;
    this.#enter(value, depth++);
    if (schema.type === 'record') return this.#record(schema, value as Members, depth);
    if (schema.type === 'array') {
      const items = value as unknown[];
      for (let i = 0; i < items.length; i++) if (!this.#member(i, schema.items, items[i], depth)) return false;
      return true;
    }
    for (const [key, item] of isMap(value) ? value : Object.entries(value as Members)) {
      const goOn =
        typeof key === 'string'
          ? this.#member(key, schema.values, item, depth)
          : this.#report('INVALID_VALUE', expected("a string as the map's key", key));
      if (!goOn) return false;
    }
    return true;
  }

  #enter(value: unknown, depth: number): void {
    const { limits } = this.#settings;
    const ancestors = this.#ancestors;
    ancestors[depth] = value;
    // Looking for a cycle at every level would take quadratic time; powers of two find it soon enough.
    if (depth >= limits.maxDepth || (depth >= 64 && (depth & (depth - 1)) === 0)) {
      const seen = new Set();
      const repeat = ancestors.slice(0, depth + 1).findIndex((each) => each && seen.size === seen.add(each).size);
      if (repeat >= 0) {
        const reason = 'the value contains itself, so no limits.maxDepth can hold it';
        throw new TooDeep('CYCLIC_VALUE', reason, { path: this.#path.slice(0, repeat) });
      }
    }
    if (depth >= limits.maxDepth) {
      throw new TooDeep('LIMIT_EXCEEDED', overLimit("the value's nesting", 'maxDepth', limits), { path: this.#path });
    }
  }

  #record(schema: RecordSchema, value: Members, depth: number): boolean {
    const known = fieldNames(schema);
    const strangers = (): string[] => Object.keys(value).filter((key) => isStranger(known, value, key));
    for (const field of schema.fields) {
      const item = fieldOf(value, field.name);
      if (item === undefined && hasDefault(field)) continue;
      const reason =
        item === undefined && !this.#inTrial
          ? `the field is missing, and ${shorten(schema.name)} gives it no default; expected ${describeType(field.type)}`
          : '';
      if (
        !this.#member(field.name, item === undefined ? undefined : field.type, item, depth, 'MISSING_FIELD', reason)
      ) {
        return false;
      }
    }
    if (!this.#settings.rejectUnknown) return true;
    return strangers().every((key) => {
      const reason = `${shorten(schema.name)} has no field ${quote(key)}${suggestion(key, known)}`;
      return this.#member(key, undefined, undefined, depth, 'UNKNOWN_FIELD', reason);
    });
  }

  #union(union: UnionSchema, value: unknown, depth: number): boolean {
    const choice = this.choose(union, value, depth);
    if ('code' in choice) return this.#report(choice.code, choice.reason);
    const branch = union.branches[choice.index];
    if (this.#inTrial) return this.#try(branch, choice.value, depth);
    const outer = this.#note;
    if (choice.isNearest) {
      this.#note = ` (no branch of the ${describeType(union)} fits; the nearest is ${shorten(branchName(branch))})`;
    }
    const goOn = this.visit(branch, choice.value, depth);
    this.#note = outer;
    return goOn;
  }
}

function isStranger(known: ReadonlySet<string>, value: Members, key: string): boolean {
  return !known.has(key) && key !== '$type' && value[key] !== undefined;
}

export function hasUnknownField(known: ReadonlySet<string>, value: Members): boolean {
  return Object.keys(value).some((key) => isStranger(known, value, key));
}

/** The first `wanted` reasons why `value` does not fit. */
export function findProblems(schema: Schema, value: unknown, settings: Settings, wanted: number): Finding[] {
  const checker = new Checker(settings, wanted);
  try {
    checker.visit(schema, value, 0);
  } catch (error) {
    if (!(error instanceof TooDeep) && !isStackOverflow(error)) throw error;
    const { code, path, reason } = error instanceof TooDeep ? error : stackExhausted(EncodeError);
    checker.findings.push({ code, path, reason });
  }
  return checker.findings;
}
