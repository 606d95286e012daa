import { Collector, type Compression } from './compression.js';

/** xz expands at most about 7,000-fold, so pieces of this size overshoot the limit by little. */
const PIECE = 2048;

export const xz: Compression = {
  async decompress(block, maxSize) {
    const imported = await import('xz-decompress');
    const { XzReadableStream } = imported.default ?? imported;
    const output = new Collector(maxSize);
    let at = 0;
    let tooLarge: unknown;
    // The decoder is stopped by failing its input. Cancelling it can free its memory twice.
    const pull = (controller: ReadableStreamDefaultController<Uint8Array>): void => {
      // It learns that the input is complete from one empty piece.
      if (tooLarge || at >= block.length + PIECE) controller.error(tooLarge ?? new Error('it ends early'));
      else controller.enqueue(block.subarray(at, (at += PIECE)));
    };
    const reader = new XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 })).getReader();
    for (let next; !(next = await reader.read()).done;) {
      try {
        output.add(next.value);
      } catch (error) {
        tooLarge = error;
      }
    }
    if (tooLarge) throw tooLarge;
    return output.bytes;
  },
};
