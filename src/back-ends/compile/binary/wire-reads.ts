import { decodeTiny, HIGH_BITS, isAsciiInView, MAX_TINY } from '../../../text/ascii.js';
import { checkTextAt, keyAt, readKey, readString, skipString, textAt } from '../../../wire/quick-strings.js';
import { scratch } from '../../runtime/views.js';
import { bool, js, type Code, type Part, type Program } from '../code.js';

/** What every generated reading function starts with. The position lives in `pos` until something is called. */
export const READ_LOCALS = js`const buf = input.buf, size = buf.length | 0, view = input.view;\nlet pos = input.pos, at = 0, byte = 0, low = 0, high = 0;`;

const assign = (into: Code | undefined, value: Code): Code => (into ? js`${into} = ${value};` : js`${value};`);

/** Calls something that reads from `input`. */
export function viaInput(into: Code | undefined, call: Code): Code {
  return js`input.pos = pos; ${assign(into, call)} pos = input.pos;`;
}

/** Gathers seven bits from each byte into `bits`, for as long as more follow. `last` comes after the fourth. */
function gather(bits: Code, last?: Code): Code {
  const next = (shift: number): Part =>
    shift < 28 ? js`if (byte > 127) { ${bits} |= ((byte = buf[at++]) & 127) << ${shift}; ${next(shift + 7)} }` : last;
  return js`${bits} = (byte = buf[at++]) & 127;\n${next(7)}`;
}

const word = (at: number): Code =>
  js`buf[pos + ${at}] | (buf[pos + ${at + 1}] << 8) | (buf[pos + ${at + 2}] << 16) | (buf[pos + ${at + 3}] << 24)`;

/** The four groups of seven bits in a variable, side by side. */
export const squeeze = (bits: Code): Code =>
  js`${bits} = (${bits} & 0x7f) | ((${bits} >> 1) & 0x3f80) | ((${bits} >> 2) & 0x1fc000) | ((${bits} >> 3) & 0xfe00000);`;

/**
 * For a string whose doubled length is in `byte`, at `pos`. Up to twelve bytes are checked with no branch on their
 * number, which is hard to guess: that serves resolving `tree`.
 */
const IS_SHORT = js`byte <= 24 && pos + 12 < size`;
const isShortAscii = (masks: Code): Code =>
  js`((view.getInt32(pos + 1, true) & ${masks}[2 * byte]) | (view.getInt32(pos + 5, true) & ${masks}[2 * byte + 1]) | (view.getInt32(pos + 9, true) & ${masks}[2 * byte + 2])) === 0`;

/**
 * The statements that read each primitive into a variable, or skip it when given none. The usual case is written out.
 * The rest goes to `Input`, which also finds the faults: a byte past the end is `undefined`, and fails every test here.
 */
export class WireReads {
  /** False leaves the usual case out, for functions that would grow too large for the engine to optimise. */
  inline = true;
  readonly #hasView: boolean;
  readonly #program: Program;
  readonly #replace: Code;

  constructor(program: Program, replaceInvalidUtf8: boolean, hasView: boolean) {
    this.#hasView = hasView;
    this.#program = program;
    this.#replace = bool(replaceInvalidUtf8);
  }

  #either(usual: Code, into: Code | undefined, general: Code): Code {
    return this.inline ? js`${usual}\nelse { ${viaInput(into, general)} }` : viaInput(into, general);
  }

  boolean(into: Code | undefined): Code {
    const usual = js`if ((byte = buf[pos]) < 2) { pos++; ${into && js`${into} = byte === 1;`} }`;
    return this.#either(usual, into, js`input.readBoolean()`);
  }

  #smallInteger(into: Code | undefined): Code {
    return js`at = pos; ${gather(js`low`)}\nif (byte < 128) { pos = at; ${into && js`${into} = (low >>> 1) ^ -(low & 1);`} }`;
  }

  int(into: Code | undefined): Code {
    return this.#either(this.#smallInteger(into), into, js`input.readInt()`);
  }

  /**
   * Up to 53 bits are gathered in two halves, so a safe long needs no BigInt. With a view, a large one's first half is
   * read as one word, for decoding `200 fields` on Node 20.
   */
  long(into: Code | undefined, general = js`input.readLong()`): Code {
    if (!this.inline) return viaInput(into, general);
    const value = js`(high ^ -(low & 1)) * ${2 ** 27} + (((low >>> 1) ^ -(low & 1)) & ${2 ** 27 - 1})`;
    const upperHalf = js`${gather(js`high`, js`byte *= 8;`)}\nif (byte < 128) { pos = at; ${into && assign(into, value)} }`;
    const large = this.#either(upperHalf, into, general);
    if (!this.#hasView) return js`${this.#smallInteger(into)}\nelse {\n${large}\n}`;
    return js`if (pos + 4 < size && (~(low = view.getInt32(pos, true)) & 0x80808080) === 0) {
at = pos + 4; ${into && squeeze(js`low`)}
${large}
} else {
${this.#either(this.#smallInteger(into), into, general)}
}`;
  }

  float(into: Code | undefined, size: 4 | 8): Code {
    const [view, at] = this.#hasView ? [js`view`, js`pos`] : [this.#program.use(scratch, 'scratch'), 0];
    const copy =
      !this.#hasView && [0, 4].map((from) => from < size && js`${view}.setInt32(${from}, ${word(from)}, true);`);
    const value = size === 4 ? js`${view}.getFloat32(${at}, true)` : js`${view}.getFloat64(${at}, true)`;
    const usual = js`if (pos + ${size} <= size) { ${into && [copy, assign(into, value)]} pos += ${size}; }`;
    return this.#either(usual, into, size === 4 ? js`input.readFloat()` : js`input.readDouble()`);
  }

  text(into: Code | undefined, isKey = false): Code {
    const [quick, general] = !into ? [checkTextAt, skipString] : isKey ? [keyAt, readKey] : [textAt, readString];
    // A message too small for a view is too small for a window of text as well.
    const tiny =
      into &&
      !this.#hasView &&
      js`(byte <= ${2 * MAX_TINY} ? ${this.#program.use(decodeTiny)}(buf, pos + 1, at, 127) : undefined) ?? `;
    const call = js`${tiny}${this.#program.use(quick)}(input, pos + 1, at, ${this.#replace})`;
    // With `=== true`, V8 keeps the outcome in a flag even where it does not inline the call.
    const isAscii =
      this.#hasView &&
      !isKey &&
      js`(${IS_SHORT} ? ${isShortAscii(this.#program.use(HIGH_BITS, 'highBits'))} : ${this.#program.use(isAsciiInView)}(view, pos + 1, at) === true)`;
    // Cutting from the window without a call serves decoding `order`.
    const cut = js`input.window.slice(pos + 1 - input.windowStart, at - input.windowStart)`;
    const read = !isAscii
      ? call
      : into
        ? js`at <= input.windowEnd && ${isAscii} ? ${cut} : ${call}`
        : js`${isAscii} || ${call}`;
    const usual = js`if (((byte = buf[pos]) & 129) === 0 && (at = pos + 1 + (byte >> 1)) <= size) { ${assign(into, read)} pos = at; }`;
    return this.#either(usual, into, js`${this.#program.use(general)}(input, ${this.#replace})`);
  }

  /** Leaves twice the index of a symbol or branch in `byte`. It is odd or too large if the input is bad. */
  doubledIndex(): Code {
    return js`if ((byte = buf[pos]) < 128) pos++;\nelse { ${viaInput(js`byte`, js`2 * Number(input.readLong())`)} }`;
  }

  /** Opens a block of an array or map. */
  block(count: Code, end: Code, itemSize: number): Code {
    const isBacked = js`pos + (byte >> 1) * ${itemSize} < size`;
    return js`if (((byte = buf[pos]) & 129) === 0 && ${isBacked}) { pos++; ${count} = byte >> 1; ${end} = -1; }
else { ${viaInput(count, js`input.readBlock(${itemSize})`)} ${end} = input.blockEnd; }`;
  }
}
