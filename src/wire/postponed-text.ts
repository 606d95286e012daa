import { lazy } from '../schema/cache.js';
import type { Output } from './output.js';

/** Shorter strings are as quick to copy one by one. Longer ones need two bytes for their length. */
export const MIN_POSTPONED = 26;
const MAX_POSTPONED = 63;
const CAPACITY = 512;
/** How many strings are written at once after a batch turned out not to be ASCII, before the next try. */
const PAUSE = 64 * CAPACITY;

const scratch = /* @__PURE__ */ lazy(() => {
  const bytes = new Uint8Array(CAPACITY * MAX_POSTPONED);
  return { bytes, view: new DataView(bytes.buffer), encoder: new TextEncoder() };
});

/**
 * Strings for which an output has left gaps. Joining many and encoding them in one call takes half as long as encoding
 * each, so it pays where many values go into one output. The gaps are sized for ASCII. Positions count from the start
 * of the buffer, which is where such an output must start.
 */
export class PostponedText {
  readonly #texts: string[] = [];
  readonly #positions: number[] = [];
  #count = 0;
  #paused = 0;

  /** Whether it took the string, whose length and gap then belong at `pos`. */
  takes(text: string, pos: number): boolean {
    if (text.length > MAX_POSTPONED || this.#count === CAPACITY) return false;
    if (this.#paused > 0) {
      this.#paused--;
      return false;
    }
    this.#texts[this.#count] = text;
    this.#positions[this.#count++] = pos;
    return true;
  }

  /** Whether it is time to fill the gaps: there are many, or they could hide that `out` has reached `size`. */
  isDue(out: Output, size: number): boolean {
    return this.#count >= CAPACITY / 2 || out.pos + this.#count * (2 * MAX_POSTPONED + 1) >= size;
  }

  /** Follows bytes that moved up from `pos`. */
  moveFrom(pos: number, distance: number): void {
    for (let i = this.#count - 1; i >= 0 && this.#positions[i] >= pos; i--) this.#positions[i] += distance;
  }

  /** Follows an output that went back to `pos`. */
  dropFrom(pos: number): void {
    while (this.#count > 0 && this.#positions[this.#count - 1] >= pos) this.#count--;
  }

  /** Fills the gaps. Call it between values, since what follows a gap may move. */
  settle(out: Output): void {
    if (this.#count === 0) return;
    const texts = this.#texts.slice(0, this.#count);
    this.#count = 0;
    const joined = texts.join('');
    const { bytes, view, encoder } = scratch();
    const { read, written } = encoder.encodeInto(joined, bytes);
    if (read === joined.length && written === read) scatter(view, out.view, this.#positions, texts.length);
    else {
      rewrite(out, this.#positions, texts);
      this.#paused = PAUSE;
    }
  }
}

/** Copies ASCII eight bytes at a time, as doubles, which it never makes NaN. The last eight may overlap the others. */
function scatter(source: DataView, target: DataView, positions: readonly number[], count: number): void {
  for (let i = 0, from = 0; i < count; i++) {
    const to = positions[i] + 1;
    const last = (target.getUint8(to - 1) >> 1) - 8;
    for (let at = 0; at < last; at += 8) target.setFloat64(to + at, source.getFloat64(from + at, true), true);
    target.setFloat64(to + last, source.getFloat64(from + last, true), true);
    from += last + 8;
  }
}

/** Writes all from the first gap on again, with each string at the size it needs. */
function rewrite(out: Output, positions: readonly number[], texts: readonly string[]): void {
  const [first] = positions;
  const old = out.buf.slice(first, out.pos);
  out.pos = first;
  texts.forEach((text, i) => {
    out.writeString(text);
    const next = i + 1 < texts.length ? positions[i + 1] - first : old.length;
    out.writeFixed(old.subarray(positions[i] - first + 1 + text.length, next));
  });
}
