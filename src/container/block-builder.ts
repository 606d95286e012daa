import type { ValueWriter } from '../interpret/runners.js';
import { Output } from '../wire/output.js';
import { PostponedText } from '../wire/postponed-text.js';
import { MessageOutput } from '../wire/slab.js';

/** Keeps a block of records without bytes within what readers accept. */
const MAX_RECORDS = 65_536;
/** Left free before the records, for their count and size. */
const HEAD_ROOM = 20;

/** Collects records until they fill a block. Its buffer serves every block, so what it gives out are copies. */
export class BlockBuilder {
  count = 0;
  // Of the class that messages use, so that encoders meet only one.
  readonly #out = new MessageOutput();
  readonly #postponed = new PostponedText();
  readonly #writer: ValueWriter;
  readonly #fullAt: number;

  constructor(writer: ValueWriter, blockSize: number) {
    this.#writer = writer;
    this.#fullAt = HEAD_ROOM + blockSize;
    this.#out.postponed = this.#postponed;
    this.#out.pos = HEAD_ROOM;
  }

  /** Says whether the block is now full. A value that does not fit throws, and leaves the block as it was. */
  add(value: unknown): boolean {
    const out = this.#out;
    this.#writer.write(out, value);
    if (this.#postponed.isDue(out, this.#fullAt)) this.#postponed.settle(out);
    return ++this.count >= MAX_RECORDS || out.pos >= this.#fullAt;
  }

  /** Ends the block, and gives its records' bytes. */
  takeData(): Uint8Array {
    this.#postponed.settle(this.#out);
    return this.#take(HEAD_ROOM);
  }

  /** Ends the block, and gives it as it stands in an uncompressed file. */
  takeFramed(sync: Uint8Array): Uint8Array {
    const out = this.#out;
    this.#postponed.settle(out);
    const head = blockHead(this.count, out.pos - HEAD_ROOM);
    out.buf.set(head, HEAD_ROOM - head.length);
    out.writeFixed(sync);
    return this.#take(HEAD_ROOM - head.length);
  }

  #take(start: number): Uint8Array {
    const out = this.#out;
    // Unlike `slice`, this does not clear the new memory first.
    const bytes = new Uint8Array(out.buf.subarray(start, out.pos));
    this.count = 0;
    out.pos = HEAD_ROOM;
    return bytes;
  }
}

/** What comes before a block's bytes. */
export function blockHead(count: number, size: number): Uint8Array {
  const out = new Output();
  out.writeLong(count);
  out.writeLong(size);
  return out.toBytes();
}
