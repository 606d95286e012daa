import { AvroError, type ErrorCode } from '../../errors/errors.js';
import type { Path } from '../../errors/path.js';
import type { Schema } from '../../schema/types.js';
import { memoize } from '../../support/cache.js';

/** How a column is laid out in memory. Booleans and validity take a byte each here, and are packed on the way out. */
export type Layout =
  'null' | 'boolean' | 'int32' | 'int64' | 'float32' | 'float64' | 'fixed' | 'binary' | 'list' | 'struct' | 'union';

const WIDTHS: Partial<Record<Layout, number>> = { boolean: 1, int32: 4, int64: 8, float32: 4, float64: 8, union: 1 };

/** Room after the data, so that text can be copied a few words at a time. */
const SLACK = 32;
const MAX_KEPT_SLOTS = 2048;
const MAX_KEPT_DATA = 2 ** 16;

export interface ColumnShape {
  readonly name: string;
  /** The fields that lead here, for errors. */
  readonly path: Path;
  /** The type, without the union that makes it nullable. */
  readonly schema: Schema;
  /** The standard logical type, where it is switched on. */
  readonly logical: string | undefined;
  readonly layout: Layout;
  readonly nullable: boolean;
  readonly children: readonly Column[];
  /** The bytes of a slot, for the layout `fixed`. */
  readonly size?: number;
}

/**
 * Scratch memory for one column of a batch, which serves batch after batch. A struct's children share its slot
 * numbers. Writing a slot again overwrites it, so taking rows back needs no more than a smaller row number.
 */
export class Column {
  declare readonly shape: ColumnShape;
  declare readonly width: number;
  declare capacity: number;
  declare valid: Uint8Array;
  /** An `int64` takes two slots of an Int32Array. A union holds its branch numbers here. */
  declare values: Uint8Array | Int32Array | Float32Array | Float64Array;
  /** The memory of `values`, for storing bits. */
  declare words: Int32Array;
  /** Where each slot's bytes or items start, and the last one's end. For a union, each slot's place in its branch. */
  declare offsets: Int32Array;
  declare data: Uint8Array;
  declare dataView: DataView;
  /** How many slots `checkText` has seen. */
  declare checkedSlots: number;
  /** For a union: how many slots it has, and how many each branch. */
  declare length: number;
  declare readonly counts: Int32Array;

  constructor(shape: ColumnShape) {
    this.shape = shape;
    this.width = shape.size ?? WIDTHS[shape.layout] ?? 0;
    this.capacity = this.checkedSlots = this.length = 0;
    this.counts = new Int32Array(shape.layout === 'union' ? shape.children.length : 0);
    this.#allocate(0);
    this.#allocateData(0);
  }

  #allocate(capacity: number): void {
    const { layout, nullable } = this.shape;
    const memory = new ArrayBuffer(capacity * this.width);
    const isInteger = layout === 'int32' || layout === 'int64';
    const Values = isInteger
      ? Int32Array
      : layout === 'float32'
        ? Float32Array
        : layout === 'float64'
          ? Float64Array
          : Uint8Array;
    this.values = new Values(memory);
    this.words = new Int32Array(memory, 0, Math.floor(memory.byteLength / 4));
    this.valid = new Uint8Array(nullable ? capacity : 0);
    this.offsets = new Int32Array(layout === 'binary' || layout === 'list' || layout === 'union' ? capacity + 1 : 0);
    this.capacity = capacity;
  }

  #allocateData(size: number): void {
    this.data = new Uint8Array(size);
    this.dataView = new DataView(this.data.buffer);
  }

  /** Makes room for `slots`, here and in the columns that share their numbers. */
  reserve(slots: number): void {
    if (slots <= this.capacity) return;
    const { values, valid, offsets } = this;
    this.#allocate(Math.max(slots, 2 * this.capacity));
    this.values.set(values);
    this.valid.set(valid);
    this.offsets.set(offsets);
    if (this.shape.layout === 'struct') for (const child of this.shape.children) child.reserve(this.capacity);
  }

  reserveData(size: number): void {
    if (size + SLACK <= this.data.length) return;
    if (size >= 2 ** 31) throw this.refusal('a batch holds 2 GiB of this column; lower batchSize', 'LIMIT_EXCEEDED');
    const { data } = this;
    this.#allocateData(Math.min(2 * size + 1024, 2 ** 31) + SLACK);
    this.data.set(data);
  }

  setBytes(slot: number, bytes: Uint8Array): void {
    const start = this.offsets[slot];
    this.reserveData(start + bytes.length);
    this.data.set(bytes, start);
    this.offsets[slot + 1] = start + bytes.length;
  }

  /** Sets 64 bits at an index of 32-bit words. */
  setLong(word: number, value: number | bigint): void {
    const isNumber = typeof value === 'number';
    this.values[word] = isNumber ? value : Number(BigInt.asIntN(32, value));
    this.values[word + 1] = isNumber ? Math.floor(value / 2 ** 32) : Number(value >> 32n);
  }

  /** Points a union's slot at the next free one of a branch, and gives that. */
  select(slot: number, branch: number): number {
    const inner = this.counts[branch]++;
    this.values[slot] = branch;
    this.offsets[slot] = inner;
    this.length = slot + 1;
    const child = this.shape.children[branch];
    if (inner >= child.capacity) child.reserve(inner + 1);
    return inner;
  }

  /** Makes a slot null. What it holds is zero or empty, so that nothing of an earlier batch shows. */
  clear(slot: number): void {
    const { layout, nullable, children } = this.shape;
    if (nullable) this.valid[slot] = 0;
    if (layout === 'struct') for (const child of children) child.clear(slot);
    else if (layout === 'binary' || layout === 'list') this.offsets[slot + 1] = this.offsets[slot];
    else if (layout === 'union') {
      const branch = Math.max(
        0,
        children.findIndex(({ shape }) => shape.nullable),
      );
      children[branch].clear(this.select(slot, branch));
    } else {
      const count = this.width / this.values.BYTES_PER_ELEMENT;
      for (let i = slot * count; i < (slot + 1) * count; i++) this.values[i] = 0;
    }
  }

  /** How many slots a child has, when this column has `slots`. */
  slotsOf(child: number, slots: number): number {
    const { layout } = this.shape;
    return layout === 'union' ? this.counts[child] : layout === 'list' ? this.offsets[slots] : slots;
  }

  /** Takes back the slots from `slots` on. */
  truncate(slots: number): void {
    this.checkedSlots = Math.min(this.checkedSlots, slots);
    while (this.length > slots) this.counts[this.values[--this.length]]--;
    const { children } = this.shape;
    for (let i = 0; i < children.length; i++) children[i].truncate(this.slotsOf(i, slots));
  }

  /** The bytes that it holds, with its children. */
  get memorySize(): number {
    const own = this.values.byteLength + this.valid.length + this.offsets.byteLength + this.data.length;
    return this.shape.children.reduce((size, child) => size + child.memorySize, own);
  }

  /** Lets go of what a large batch needed. The column must be empty. */
  shrink(isForced = false): void {
    const shrinks = isForced || this.capacity > MAX_KEPT_SLOTS;
    if (shrinks) this.#allocate(0);
    if (this.data.length > MAX_KEPT_DATA) this.#allocateData(0);
    for (const child of this.shape.children) child.shrink(shrinks);
  }

  /** An error for a value that reads as a row, but has no place in this column. */
  refusal(reason: string, code: ErrorCode = 'INVALID_VALUE'): AvroError {
    return new AvroError(code, reason, { path: this.shape.path });
  }
}

/** The bytes that one slot takes, in a column and in those that share its numbers. */
export const slotSize = /* @__PURE__ */ memoize((column: Column): number => {
  const { layout, children } = column.shape;
  const inner = layout === 'struct' ? children : layout === 'union' ? children.slice(0, 1) : [];
  return inner.reduce((size, child) => size + slotSize(child), column.width + 5);
});

/** A null takes one byte of input and a whole slot. For a large slot, it counts as this many values without input. */
export const costOfNull = (column: Column): number => Math.floor(slotSize(column) / 1024);
