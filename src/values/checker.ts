import { expected, listOf, quote, shorten, suggestion } from '../errors/describe.js';
import { EncodeError, messageOf, type AvroError, type ErrorCode } from '../errors/errors.js';
import { isStackOverflow, stackExhausted, valueTooDeep } from '../errors/limits.js';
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
      return [isFloat(value), 'a float (a number of 32 bits)'];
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

export interface Checker {
  readonly findings: Finding[];
  /** Gives whether to go on. */
  visit(schema: Schema, value: unknown, depth: number): boolean;
  choose(union: UnionSchema, value: unknown, depth: number): Choice | Refusal;
}

/** The one place that knows why a value does not fit. Encoders only notice that it does not, and ask here. */
export function createChecker(settings: Settings, wanted = 0): Checker {
  const findings: Finding[] = [];
  const path: (string | number)[] = [];
  const ancestors: unknown[] = [];
  /** Verdicts of trials. Without them, nested unions would take exponential time. */
  const trials = new PairMap<unknown, Schema, boolean>();
  let inTrial = false;
  let note = '';

  function choose(union: UnionSchema, value: unknown, depth: number): Choice | Refusal {
    return chooseBranch(union, value, settings, (schema, candidate) => attempt(schema, candidate, depth));
  }

  function attempt(schema: Schema, value: unknown, depth: number): boolean {
    const known = trials.get(value, schema);
    if (known !== undefined) return known;
    const outer = inTrial;
    inTrial = true;
    const fits = visit(schema, value, depth);
    inTrial = outer;
    return typeof value === 'object' ? trials.set(value, schema, fits) : fits;
  }

  /** Like `visit`, gives whether to go on; in a trial, that is whether the value fits. */
  function report(code: ErrorCode, reason: string, cause?: unknown): boolean {
    if (inTrial) return false;
    return findings.push({ code, path: [...path], reason: reason + note, cause }) < wanted;
  }

  function member(
    key: string | number,
    schema: Schema | undefined,
    value: unknown,
    depth: number,
    code = '',
    reason = '',
  ): boolean {
    const outerNote = note;
    path.push(key);
    const goOn = schema ? visit(schema, value, depth) : report(code, reason);
    path.pop();
    note = outerNote;
    return goOn;
  }

  function visit(schema: Schema, value: unknown, depth: number): boolean {
    // No call of its own for a union: the deepest value allowed has to fit the stack.
    if (schema.type === 'union') {
      const choice = choose(schema, value, depth);
      if ('code' in choice) return report(choice.code, choice.reason);
      const branch = schema.branches[choice.index];
      if (inTrial) return attempt(branch, choice.value, depth);
      if (choice.isNearest)
        note = ` (no branch of the ${describeType(schema)} fits; the nearest is ${shorten(branchName(branch))})`;
      schema = branch;
      value = choice.value;
    }
    const conversion = settings.conversionOf(schema);
    try {
      if (conversion) value = conversion.encode(value);
    } catch (error) {
      if (isStackOverflow(error)) throw error;
      const { code = 'INVALID_VALUE', reason = messageOf(error), cause } = error as Partial<AvroError>;
      return report(code, reason, cause);
    }
    const [fits, what] = expectation(schema, value);
    if (!fits) {
      const hint = schema.type === 'enum' && typeof value === 'string' ? suggestion(value, schema.symbols) : '';
      return report('INVALID_VALUE', expected(what, value) + hint);
    }
    if (schema.type !== 'record' && schema.type !== 'array' && schema.type !== 'map') return true;
    enter(value, depth++);
    if (schema.type === 'record') return visitRecord(schema, value as Members, depth);
    if (schema.type === 'array') {
      const items = value as unknown[];
      for (let i = 0; i < items.length; i++) if (!member(i, schema.items, items[i], depth)) return false;
      return true;
    }
    for (const [key, item] of isMap(value) ? value : Object.entries(value as Members)) {
      const goOn =
        typeof key === 'string'
          ? member(key, schema.values, item, depth)
          : report('INVALID_VALUE', expected("a string as the map's key", key));
      if (!goOn) return false;
    }
    return true;
  }

  function enter(value: unknown, depth: number): void {
    ancestors[depth] = value;
    if (depth < settings.limits.maxDepth) return;
    const repeat = ancestors.findIndex((each, level) => ancestors.indexOf(each) < level);
    if (repeat < 0) throw new TooDeep('LIMIT_EXCEEDED', valueTooDeep(settings.limits), { path });
    throw new TooDeep('CYCLIC_VALUE', 'the value contains itself, and exceeds limits.maxDepth', {
      path: path.slice(0, repeat),
    });
  }

  function visitRecord(schema: RecordSchema, value: Members, depth: number): boolean {
    const known = fieldNames(schema);
    const strangers = (): string[] => Object.keys(value).filter((key) => isStranger(known, value, key));
    for (const field of schema.fields) {
      const item = fieldOf(value, field.name);
      if (item === undefined && hasDefault(field)) continue;
      const reason =
        item === undefined && !inTrial
          ? `the field is missing, and ${shorten(schema.name)} gives it no default; expected ${describeType(field.type)}`
          : '';
      if (!member(field.name, item === undefined ? undefined : field.type, item, depth, 'MISSING_FIELD', reason)) {
        return false;
      }
    }
    if (!settings.rejectUnknown) return true;
    return strangers().every((key) => {
      const reason = `${shorten(schema.name)} has no field ${quote(key)}${suggestion(key, known)}`;
      return member(key, undefined, undefined, depth, 'UNKNOWN_FIELD', reason);
    });
  }

  return { findings, visit, choose };
}

function isStranger(known: ReadonlySet<string>, value: Members, key: string): boolean {
  return !known.has(key) && key !== '$type' && value[key] !== undefined;
}

export function hasUnknownField(known: ReadonlySet<string>, value: Members): boolean {
  return Object.keys(value).some((key) => isStranger(known, value, key));
}

/** The first `wanted` reasons why `value` does not fit. */
export function findProblems(schema: Schema, value: unknown, settings: Settings, wanted: number): Finding[] {
  const checker = createChecker(settings, wanted);
  try {
    checker.visit(schema, value, 0);
  } catch (error) {
    if (!(error instanceof TooDeep) && !isStackOverflow(error)) throw error;
    const { code, path, reason } = error instanceof TooDeep ? error : stackExhausted(EncodeError);
    checker.findings.push({ code, path, reason });
  }
  return checker.findings;
}
