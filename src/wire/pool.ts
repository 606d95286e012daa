import { findPin } from './host.js';
import { Output } from './output.js';

const SLAB_SIZE = 64 * 1024;

function allocateSlab(size: number): ArrayBuffer {
  const buffer = new ArrayBuffer(Math.max(size, SLAB_SIZE));
  const pin = size <= SLAB_SIZE && findPin();
  if (pin) pin(buffer);
  return buffer;
}

/** Writes messages one after another into a slab, and hands them out as views on it where that is safe. */
export class PooledOutput extends Output {
  declare busy: boolean;
  declare private slab: ArrayBufferLike | undefined;

  constructor() {
    super(allocateSlab);
    this.busy = false;
    this.slab = undefined;
    this.grow(0);
  }

  override grow(size: number): void {
    super.grow(size);
    this.slab = this.buf.length === SLAB_SIZE && findPin() ? this.buf.buffer : undefined;
  }

  /** The finished message. */
  take(): Uint8Array {
    const { slab, start, pos } = this;
    if (slab === undefined) return this.toBytes();
    // Aligned, so that callers can lay wider typed arrays over a result.
    this.start = (pos + 7) & ~7;
    return new Uint8Array(slab, start, pos - start);
  }

  /** Drops what was not taken, and makes this output available again. */
  release(): void {
    this.pos = this.start;
    this.notes = undefined;
    this.busy = false;
    if (this.buf.length > 16 * SLAB_SIZE) this.grow(0);
  }
}

const outputs: PooledOutput[] = [];

/** A getter or logical type may encode while its caller is encoding, so each call in progress has its own output. */
export function acquireOutput(): PooledOutput {
  let level = 0;
  while (level < outputs.length && outputs[level].busy) level++;
  const output = outputs[level] ?? new PooledOutput();
  if (level < 4) outputs[level] = output;
  output.busy = true;
  return output;
}
