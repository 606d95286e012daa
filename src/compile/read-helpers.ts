import { misfit } from '../values/encoding.js';
import type { Input } from '../wire/input.js';

/** Code that reads through a view keeps its positions in 32 bits, so a larger input is left to the interpreter. */
export const MAX_VIEWED = 2 ** 31 - 1;

export const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Copying a message this small to where a view already is, is quicker than making a view of it. */
const mirror = /* @__PURE__ */ new Uint8Array(2048);
const mirrorView = /* @__PURE__ */ new DataView(mirror.buffer);

/** Gives `input` its view. The mirror is shared, so it serves only where no user's code can run and decode meanwhile. */
export function attachView(input: Input, mayMirror: boolean): void {
  const { buf } = input;
  if (mayMirror && buf.length <= mirror.length) {
    if (buf.length > 0) mirror.set(buf);
    input.view = mirrorView;
  } else if (buf.length <= MAX_VIEWED) input.view ??= new DataView(buf.buffer, buf.byteOffset, buf.length);
  else misfit();
}

/** For input that is read further after other code has run. */
export function releaseMirror(input: Input): void {
  if (input.view === mirrorView) input.view = undefined;
}
