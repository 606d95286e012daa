import type { Input } from '../../wire/input.js';
import { giveUp } from '../runtime/give-up.js';
import { MAX_VIEWED } from '../runtime/views.js';

/** A branch number, a length and 32 bytes of text may be read from the input's last byte on. */
const PADDING = 40;
/** Copying this much costs less than a new DataView. */
const MAX_ALWAYS_COPIED = 2048;
const MAX_KEPT = 2 ** 18;

/**
 * Makes a function that gives an input a view with some bytes to spare at its end, so that whole words can be read
 * anywhere in it. The view may be of a copy, which lasts until the function's next call.
 */
export function viewPadder(): (input: Input) => void {
  let kept = new Uint8Array();
  let keptView: DataView | undefined;
  return (input) => {
    const { buf } = input;
    const size = buf.length + PADDING;
    if (size > MAX_VIEWED) giveUp();
    if (size > MAX_ALWAYS_COPIED && buf.byteOffset + size <= buf.buffer.byteLength) {
      input.view = new DataView(buf.buffer, buf.byteOffset, size);
    } else if (size > MAX_KEPT) {
      input.view = new DataView(new ArrayBuffer(size));
      new Uint8Array(input.view.buffer).set(buf);
    } else {
      if (size > kept.length) keptView = new DataView((kept = new Uint8Array(Math.min(2 * size, MAX_KEPT))).buffer);
      if (buf.length > 0) kept.set(buf);
      input.view = keptView;
    }
  };
}
