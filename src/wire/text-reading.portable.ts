import { isStackOverflow } from '../errors/limits.js';
import type { Input } from './input.js';

const strictDecoder = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const lossyDecoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

/** The text of the bytes from `start` to `input.pos`, by the standard decoder. */
export function decodeText(input: Input, start: number, replace: boolean): string {
  const piece = input.buf.subarray(start, input.pos);
  try {
    // Browsers refuse a view on shared memory.
    return (replace ? lossyDecoder : strictDecoder).decode(
      piece.buffer instanceof ArrayBuffer ? piece : new Uint8Array(piece),
    );
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    input.fail('INVALID_UTF8', "the string is not UTF-8; to read it anyway, set invalidUtf8 to 'replace'", start);
  }
}

export function readString(input: Input, replace: boolean): string {
  const start = input.advance(input.readLength());
  const { buf, pos } = input;
  let text = '';
  let at = start;
  if (pos - start < 13) while (at < pos && buf[at] < 128) text += String.fromCharCode(buf[at++]);
  return at === pos ? text : decodeText(input, start, replace);
}

export { readString as readKey, readString as skipString };
