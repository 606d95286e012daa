import { AvroError, DecodeError, relocate } from '../errors/errors.js';
import { Input } from '../wire/input.js';
import type { ByteQueue } from './byte-queue.js';
import { blockTooLarge } from './compression/compression.js';
import { SYNC_SIZE } from './header.js';

export interface Block {
  /** Where the block starts in the file. */
  offset: number;
  count: number;
  /** Still compressed, and valid until the next block is asked for. */
  data: Uint8Array;
}

/** Finds the blocks of a file, and its sync markers. A block stays in the queue until the next is asked for. */
export class BlockReader {
  readonly #queue: ByteQueue;
  readonly #sync: Uint8Array;
  readonly #maxBlockSize: number;
  #current = 0;

  constructor(queue: ByteQueue, sync: Uint8Array, maxBlockSize: number) {
    this.#queue = queue;
    this.#sync = sync;
    this.#maxBlockSize = maxBlockSize;
  }

  /** Where the next block starts. */
  get offset(): number {
    return this.#queue.offset + this.#current;
  }

  /** `undefined` at the end of the file. A damaged block throws, and leaves the position at its start. */
  async next(): Promise<Block | undefined> {
    const queue = this.#queue;
    queue.drop(this.#current);
    this.#current = 0;
    const { offset } = queue;
    // The smallest block is two one-byte numbers and a marker, so this waits for nothing beyond a block.
    await queue.fill(2 + SYNC_SIZE);
    // One writer leaves a single zero after its last block.
    if (queue.bytes.length === 0 || (queue.bytes.length === 1 && queue.bytes[0] === 0)) return undefined;
    try {
      const input = new Input(queue.bytes, 0);
      const [count, size] = [input.readLong(), input.readLong()];
      if (typeof count !== 'number' || typeof size !== 'number' || count < 0 || size < 0) {
        throw new DecodeError('MALFORMED', `expected a block, found a count of ${count} and a size of ${size}`);
      }
      if (size > this.#maxBlockSize) throw blockTooLarge(this.#maxBlockSize);
      const end = input.pos + size;
      if (!(await queue.fill(end + SYNC_SIZE))) throw new DecodeError('TRUNCATED', '');
      if (!this.#isMarkerAt(queue.bytes, end)) {
        throw new DecodeError('MALFORMED', "this block does not end with the file's sync marker, so it is damaged");
      }
      this.#current = end + SYNC_SIZE;
      return { offset, count, data: queue.bytes.subarray(input.pos, end) };
    } catch (error) {
      if (!(error instanceof AvroError)) throw error;
      const cut = `the file ends inside this block, at byte ${offset + queue.bytes.length}`;
      throw relocate(error, { offset }, error.code === 'TRUNCATED' ? cut : error.reason);
    }
  }

  #isMarkerAt(bytes: Uint8Array, at: number): boolean {
    return this.#sync.every((byte, i) => bytes[at + i] === byte);
  }

  /** Moves to just after the first marker that starts at `from` or later, or else to the end of the file. */
  async passMarker(from: number): Promise<void> {
    const queue = this.#queue;
    while (queue.offset < from && (await queue.fill(1))) queue.drop(from - queue.offset);
    while (await queue.fill(SYNC_SIZE)) {
      const { bytes } = queue;
      for (let at = -1; (at = bytes.indexOf(this.#sync[0], at + 1)) >= 0;) {
        if (this.#isMarkerAt(bytes, at)) return queue.drop(at + SYNC_SIZE);
      }
      queue.drop(bytes.length - SYNC_SIZE + 1);
    }
    queue.drop(SYNC_SIZE);
  }
}
