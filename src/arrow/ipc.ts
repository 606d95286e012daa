import * as arrow from '@uwdata/flechette';
import type { Column } from '../back-ends/columns/column.js';
import type { EnumSchema } from '../schema/types.js';
import { lazy } from '../support/cache.js';
import { fieldFor } from './arrow-types.js';

// The library writes whole streams only: a schema, dictionaries, batches and an end. A stream that is written a batch
// at a time is put together from parts of those.

export const endOfStream = (): Uint8Array<ArrayBuffer> => Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

const END_SIZE = 8;
const NONE = /* @__PURE__ */ new Uint8Array();

type ArrowBatch = arrow.Batch<unknown>;

function streamOf(fields: arrow.Field[], batches: ArrowBatch[]): Uint8Array<ArrayBuffer> {
  const columns = batches.map((batch) => new arrow.Column([batch]));
  return arrow.tableToIPC(new arrow.Table({ fields }, columns), {}) as Uint8Array<ArrayBuffer>;
}

const emptySchemaSize = /* @__PURE__ */ lazy(() => streamOf([], []).length - END_SIZE);

/** Packs flags of a byte each into bits, and counts those that are set. */
function packBits(flags: Uint8Array, count: number): [bits: Uint8Array, set: number] {
  const bits = new Uint8Array((count + 7) >> 3);
  const words = new Int32Array(flags.buffer, 0, count >> 2);
  let set = 0;
  let at = 0;
  // The products gather one bit from each byte of a word, and add the bytes up.
  for (; at + 8 <= count; at += 8) {
    const both = words[at >> 2] | (words[(at >> 2) + 1] << 4);
    bits[at >> 3] = Math.imul(both, 0x01020408) >>> 24;
    set += Math.imul(words[at >> 2] + words[(at >> 2) + 1], 0x01010101) >>> 24;
  }
  for (; at < count; set += flags[at++]) bits[at >> 3] |= flags[at] << (at & 7);
  return [bits, set];
}

/** The first `length` slots of a column, as views that the library takes. */
function batchOf(column: Column, type: arrow.DataType, length: number, hasDictionaries: boolean): ArrowBatch {
  const { layout, nullable, children, schema } = column.shape;
  const { values, offsets } = column;
  const [validity, present] =
    nullable && layout !== 'union' && layout !== 'null' ? packBits(column.valid, length) : [NONE, length];
  const nullCount = layout === 'null' ? length : length - present;
  const slots = new Uint8Array(values.buffer, 0, length * column.width);
  const batch = {
    length,
    nullCount,
    type,
    validity: nullCount > 0 ? validity : NONE,
    values:
      layout === 'boolean'
        ? packBits(slots, length)[0]
        : layout === 'binary'
          ? column.data.subarray(0, offsets[length])
          : slots,
    offsets: offsets.subarray(0, layout === 'union' ? length : length + 1),
    typeIds: slots,
    children: children.map((child, i) =>
      batchOf(child, (type as arrow.StructType).children[i].type, column.slotsOf(i, length), hasDictionaries),
    ),
  };
  if (schema.type !== 'enum') return batch as unknown as ArrowBatch;
  // A dictionary is sent once. After that its column is plain indexes.
  const more = hasDictionaries
    ? { dictionary: dictionaryOf(schema, type as arrow.DictionaryType) }
    : { type: arrow.int32() };
  return { ...batch, ...more } as unknown as ArrowBatch;
}

function dictionaryOf({ symbols }: EnumSchema, { dictionary }: arrow.DictionaryType): arrow.Column<unknown> {
  return arrow.columnFromArray(symbols as string[], dictionary);
}

/** Writes the messages of an Arrow IPC stream from a table's columns. */
export class IpcWriter {
  readonly #columns: readonly Column[];
  readonly #fields: arrow.Field[];

  constructor(table: Column) {
    this.#columns = table.shape.children;
    this.#fields = this.#columns.map(fieldFor);
  }

  #batches(rows: number, hasDictionaries: boolean): ArrowBatch[] {
    return this.#columns.map((column, i) => batchOf(column, this.#fields[i].type, rows, hasDictionaries));
  }

  /** A whole stream of the first `rows`. */
  stream(rows: number): Uint8Array<ArrayBuffer> {
    return streamOf(this.#fields, this.#batches(rows, true));
  }

  /** The schema and the dictionaries. The columns must be empty. */
  head(): Uint8Array<ArrayBuffer> {
    return this.stream(0).slice(0, -this.batch(0).length - END_SIZE);
  }

  /** One record batch of the first `rows`. */
  batch(rows: number): Uint8Array<ArrayBuffer> {
    return streamOf([], this.#batches(rows, false)).subarray(emptySchemaSize(), -END_SIZE);
  }
}
