import type { Input } from '../../wire/input.js';

// Reads a whole block of numbers, for `floats` and `telemetry`. The input is known to back `count`. With no call in
// their inner loops, V8 keeps everything in registers. None uses `new Array`, for the reason that `plainObject` gives.

/** Longer arrays would start out as dictionaries. */
export const MAX_SIZED = 2 ** 24;

const DOUBLES = /* @__PURE__ */ Array.from({ length: 4096 }, () => 0.5);

const forIntegers = (count: number): number[] => Array<number>(count > MAX_SIZED ? 0 : count);

/** Spares converting the array when its first double comes, for `floats`: a copy of doubles holds doubles already. */
const forDoubles = (count: number): number[] =>
  count <= DOUBLES.length ? DOUBLES.slice(0, count) : forIntegers(count);

/** The four groups of seven bits in a word, side by side. */
const squeeze = (word: number): number =>
  (word & 0x7f) | ((word >> 1) & 0x3f80) | ((word >> 2) & 0x1fc000) | ((word >> 3) & 0xfe00000);

export function readInts(input: Input, view: DataView, count: number): number[] {
  const items = forIntegers(count);
  const lastWord = (input.buf.length - 4) | 0;
  for (let i = 0; i < count;) {
    let pos = input.pos | 0;
    // Sizes vary from item to item, so finding the end without a branch beats guessing it.
    for (; i < count && pos <= lastWord; i++) {
      const word = view.getInt32(pos, true);
      const stops = ~word & 0x80808080;
      if (stops === 0) break;
      const mask = stops ^ ((stops - 1) | 0);
      const bits = squeeze(word & mask);
      items[i] = (bits >>> 1) ^ -(bits & 1);
      pos = (pos + 4 - (Math.clz32(mask) >> 3)) | 0;
    }
    input.pos = pos;
    if (i < count) items[i++] = input.readInt();
  }
  return items;
}

export function readLongs(input: Input, view: DataView, count: number): (number | bigint)[] {
  const lastWords = (input.buf.length - 8) | 0;
  const startsLarge = input.pos <= lastWords && (~view.getInt32(input.pos, true) & 0x80808080) === 0;
  const items = startsLarge ? forDoubles(count) : forIntegers(count);
  for (let i = 0; i < count;) {
    let pos = input.pos | 0;
    for (; i < count && pos <= lastWords; i++) {
      const first = view.getInt32(pos, true);
      const stops = ~first & 0x80808080;
      const sign = -(first & 1);
      if (stops !== 0) {
        const mask = stops ^ ((stops - 1) | 0);
        items[i] = (squeeze(first & mask) >>> 1) ^ sign;
        pos = (pos + 4 - (Math.clz32(mask) >> 3)) | 0;
        continue;
      }
      // Large numbers in one array are mostly of one size, so here a branch is guessed well.
      const second = view.getInt32((pos + 4) | 0, true);
      let high = second & 0x7f;
      if ((second & 0x80) === 0) pos = (pos + 5) | 0;
      else if ((second & 0x8000) === 0) {
        high |= (second >> 1) & 0x3f80;
        pos = (pos + 6) | 0;
      } else if ((second & 0x800000) === 0) {
        high = squeeze(second & 0xffffff);
        pos = (pos + 7) | 0;
      } else if (second >>> 28 === 0) {
        high = squeeze(second);
        pos = (pos + 8) | 0;
      } else break;
      items[i] = (high ^ sign) * 2 ** 27 + (((squeeze(first) >>> 1) ^ sign) & (2 ** 27 - 1));
    }
    input.pos = pos;
    if (i === count) break;
    const item = input.readLong();
    // A bigint stored here would make every later array box its numbers.
    if (typeof item !== 'number') return readWideLongs(input, [...items.slice(0, i), item], count);
    items[i++] = item;
  }
  return items;
}

function readWideLongs(input: Input, items: (number | bigint)[], count: number): (number | bigint)[] {
  while (items.length < count) items.push(input.readLong());
  return items;
}

export function readFloats(input: Input, view: DataView, count: number): number[] {
  const items = forDoubles(count);
  let pos = input.advance(4 * count) | 0;
  let i = 0;
  // V8 checks the view and the array on every turn, so four to a turn serves `floats`.
  for (; i + 3 < count; i += 4, pos = (pos + 16) | 0) {
    items[i] = view.getFloat32(pos, true);
    items[i + 1] = view.getFloat32((pos + 4) | 0, true);
    items[i + 2] = view.getFloat32((pos + 8) | 0, true);
    items[i + 3] = view.getFloat32((pos + 12) | 0, true);
  }
  for (; i < count; i++, pos = (pos + 4) | 0) items[i] = view.getFloat32(pos, true);
  return items;
}

export function readDoubles(input: Input, view: DataView, count: number): number[] {
  const items = forDoubles(count);
  for (let i = 0, pos = input.advance(8 * count); i < count; i++, pos = (pos + 8) | 0)
    items[i] = view.getFloat64(pos, true);
  return items;
}
