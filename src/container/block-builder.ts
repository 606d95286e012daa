import type { ValueWriter } from '../interpret/runners.js';
import { concatenate } from '../wire/concatenate.js';
import { Output } from '../wire/output.js';
import { PostponedText } from '../wire/postponed-text.js';
import { MessageOutput } from '../wire/slab.js';

/** Keeps a block of records without bytes within what readers accept. */
const MAX_RECORDS = 65_536;

/** Collects records until they fill a block. Its buffer serves every block, so what it gives out must be copied. */
export class BlockBuilder {
  count = 0;
  // Of the class that messages use, so that encoders meet only one.
  readonly #out = new MessageOutput();
  readonly #postponed = new PostponedText();
  readonly #writer: ValueWriter;
  readonly #blockSize: number;

  constructor(writer: ValueWriter, blockSize: number) {
    this.#writer = writer;
    this.#blockSize = blockSize;
    this.#out.postponed = this.#postponed;
  }

  /** Says whether the block is now full. A value that does not fit throws, and leaves the block as it was. */
  add(value: unknown): boolean {
    const out = this.#out;
    this.#writer.write(out, value);
    if (this.#postponed.isDue(out, this.#blockSize)) this.#postponed.settle(out);
    return ++this.count >= MAX_RECORDS || out.pos >= this.#blockSize;
  }

  /** Ends the block, and gives its records' bytes. They are valid until the next `add`. */
  take(): Uint8Array {
    const out = this.#out;
    this.#postponed.settle(out);
    const data = out.buf.subarray(0, out.pos);
    this.count = out.pos = 0;
    return data;
  }
}

/** A block as it stands in a file. */
export function frameBlock(count: number, data: Uint8Array, sync: Uint8Array): Uint8Array {
  const head = new Output();
  head.writeLong(count);
  head.writeLong(data.length);
  return concatenate([head.toBytes(), data, sync]);
}
