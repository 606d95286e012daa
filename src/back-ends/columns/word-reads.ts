import type { Plan } from '../../resolve/plan.js';
import { squeeze } from '../compile/binary/wire-reads.js';
import { js, type Code, type Program } from '../compile/code.js';
import type { Column } from './column.js';
import { needsNoConversion } from './leaves.js';
import { copyText } from './text.js';

// Moves the usual primitives into columns a word at a time. Whether a value is null, and how many bytes it has, are
// hard for the processor to guess, so nothing here branches on either: a null is read as a value of no bytes, through
// a mask of zeros. This serves `32 nullable columns`. The reads run on into the view's padding, so the caller must
// check that a row ends inside the input.

export const WORD_LOCALS = js`let mask = 0, a = 0.5, b = 0.5, c = 0.5, d = 0.5;`;

/** Where a value goes: the column, and the code for it and for the slot. */
export interface Target {
  readonly column: Column;
  readonly name: Code;
  readonly slot: Code;
}

interface WordRead {
  readonly isUsual: Code;
  readonly store?: Code;
  readonly size: Code;
}

/** The bits of a word up to the end of the first byte that ends a number, or all of them. `ends` marks such bytes. */
const upToFirst = (ends: Code): Code => js`(${ends} ^ (${ends} - 1))`;

/** A nullable value comes after its branch number, and is read through `mask`: -1, or 0 for a null. */
class Source {
  constructor(readonly isNullable: boolean) {}

  at(offset: number): Code {
    return js`(pos + ${offset + Number(this.isNullable)}) | 0`;
  }

  masked(bits: Code): Code {
    return this.isNullable ? js`((${bits}) & mask)` : js`(${bits})`;
  }

  byte(): Code {
    return this.masked(js`view.getUint8(${this.at(0)})`);
  }

  word(offset: number): Code {
    return this.masked(js`view.getInt32(${this.at(offset)}, true)`);
  }
}

/**
 * Text of under 32 bytes is moved as four doubles, whatever its length. Every double but NaN keeps its bits, so a NaN
 * is left to `copyText`, as longer text is.
 */
function readText(program: Program, source: Source, { name, slot }: Target): WordRead {
  const doubles = [js`a`, js`b`, js`c`, js`d`];
  const loads = doubles.map(
    (double, i) => js`(${double} = view.getFloat64(${source.at(1 + 8 * i)}, true)) === ${double} &&`,
  );
  const stores = doubles.map((double, i) => js`${name}.dataView.setFloat64((at + ${8 * i}) | 0, ${double}, true),`);
  return {
    isUsual: js`((byte = ${source.byte()}) & 129) === 0 && (
byte < 64 && ${loads} (at = ${name}.offsets[${slot}]) + 32 <= ${name}.data.length
? (${stores} ${name}.offsets[${slot} + 1] = (at + (byte >> 1)) | 0, true)
: (${program.use(copyText)}(${name}, ${slot}, input, ${source.at(1)}, byte >> 1), true))`,
    size: js`1 + (byte >> 1)`,
  };
}

function readWords(program: Program, plan: Plan, source: Source, target: Target): WordRead | undefined {
  const { column, name, slot } = target;
  if (plan.op === 'logical') return readWords(program, plan.plan, source, target);
  if (plan.op !== 'read' || !needsNoConversion(column)) return undefined;
  const { layout } = column.shape;
  if (plan.as === 'string') return readText(program, source, target);
  if (plan.type === 'boolean')
    return { isUsual: js`(byte = ${source.byte()}) < 2`, store: js`${name}.values[${slot}] = byte;`, size: js`1` };
  if (plan.type === 'float' && layout === 'float32')
    return { isUsual: js`true`, store: js`${name}.words[${slot}] = ${source.word(0)};`, size: js`4` };
  if (plan.type === 'double') {
    const store = js`${name}.words[2 * ${slot}] = ${source.word(0)}; ${name}.words[2 * ${slot} + 1] = ${source.word(4)};`;
    return { isUsual: js`true`, store, size: js`8` };
  }
  const ends = js`~(low = ${source.word(0)}) & 0x80808080`;
  if (plan.type === 'int' && layout === 'int32') {
    return {
      isUsual: js`(at = ${ends}) !== 0`,
      store: js`low &= at = ${upToFirst(js`at`)}; ${squeeze(js`low`)} ${name}.words[${slot}] = (low >>> 1) ^ -(low & 1);`,
      size: js`4 - (Math.clz32(at) >> 3)`,
    };
  }
  if (plan.type !== 'long' || layout !== 'int64') return undefined;
  return {
    isUsual: js`((at = ${ends}) | (byte = ~(high = ${source.word(4)}) & 0x80808080)) !== 0`,
    store: js`high &= byte = ${upToFirst(js`byte`)} & ~((at | -at) >> 31); low &= at = ${upToFirst(js`at`)};
${squeeze(js`low`)} ${squeeze(js`high`)}
${name}.words[2 * ${slot}] = ((low >>> 1) | (high << 27)) ^ -(low & 1); ${name}.words[2 * ${slot} + 1] = (high >>> 5) ^ -(low & 1);`,
    size: js`8 - ((Math.clz32(at) + Math.clz32(byte)) >> 3)`,
  };
}

/** An `if` that reads the usual values of a primitive. The caller adds the `else`. */
export function readPrimitive(program: Program, plan: Plan, target: Target): Code | undefined {
  const read = readWords(program, plan, new Source(false), target);
  return read && js`if (${read.isUsual}) { ${read.store} pos = (pos + (${read.size})) | 0; }`;
}

/** The same for a union of null and a primitive. */
export function readNullable(program: Program, branches: readonly Plan[], target: Target): Code | undefined {
  if (branches.length !== 2 || target.column.shape.layout === 'union') return undefined;
  const inner = branches.map((branch) => (branch.op === 'branch' ? branch.plan : undefined));
  const nullIndex = inner.findIndex((branch) => branch?.op === 'read' && branch.type === 'null');
  const other = nullIndex >= 0 && inner[1 - nullIndex];
  const read = other && readWords(program, other, new Source(true), target);
  if (!read) return undefined;
  const mask = nullIndex === 0 ? js`-(byte >> 1) | 0` : js`(byte >> 1) - 1`;
  return js`if (((byte = view.getUint8(pos)) & 253) === 0 && (mask = ${mask}, ${read.isUsual})) {
${read.store} ${target.name}.valid[${target.slot}] = mask & 1; pos = (pos + 1 + ((${read.size}) & mask)) | 0;
}`;
}
