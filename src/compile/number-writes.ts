import { misfit } from '../values/encoding.js';
import type { Output } from '../wire/output.js';
import { putBits, putDouble, putFloat, putLong } from './fast-writes.js';

// The items of an array of numbers, with the position in a local. Room is made a stretch at a time, since the length of
// a sparse array proves nothing.

const STRETCH = 128;

/** Unlike `Number.isSafeInteger`, V8 compiles this in line. */
const isSafe = (value: unknown): value is number =>
  typeof value === 'number' && Math.floor(value) === value && Math.abs(value) < 2 ** 53;

/** Takes a safe integer, in two halves so that no step leaves 32 bits. */
function putSafeLong(buf: Uint8Array, view: DataView, pos: number, value: number): number {
  if ((value | 0) === value) return putBits(buf, pos, (value << 1) ^ (value >> 31));
  const bottom = value & (2 ** 27 - 1);
  const upper = ((value - bottom) * 2 ** -27) | 0;
  const sign = upper >> 31;
  const low = (bottom << 1) ^ sign;
  view.setInt32(
    pos,
    (low & 0x7f) | ((low << 1) & 0x7f00) | ((low << 2) & 0x7f0000) | ((low << 3) & 0x7f000000) | 0x80808080,
    true,
  );
  return putBits(buf, pos + 4, upper ^ sign);
}

export function writeInts(out: Output, items: readonly unknown[], count: number): void {
  for (let i = 0; i < count;) {
    const end = Math.min(count, i + STRETCH);
    out.reserve(5 * (end - i));
    const { buf } = out;
    let { pos } = out;
    for (; i < end; i++) {
      const value = items[i];
      if (typeof value !== 'number' || (value | 0) !== value) misfit();
      pos = putBits(buf, pos, (value << 1) ^ (value >> 31));
    }
    out.pos = pos;
  }
}

export function writeLongs(out: Output, items: readonly unknown[], count: number): void {
  for (let i = 0; i < count;) {
    const end = Math.min(count, i + STRETCH);
    out.reserve(10 * (end - i));
    const { buf, view } = out;
    let { pos } = out;
    for (; i < end; i++) {
      const value = items[i];
      if (!isSafe(value)) break;
      pos = putSafeLong(buf, view, pos, value);
    }
    out.pos = pos;
    if (i < end) out.pos = putLong(out, pos, items[i++]);
  }
}

export function writeDoubles(out: Output, items: readonly unknown[], count: number): void {
  for (let i = 0; i < count;) {
    const end = Math.min(count, i + STRETCH);
    out.reserve(8 * (end - i));
    const { view } = out;
    let { pos } = out;
    for (; i < end; i++, pos += 8) {
      const value = items[i];
      if (typeof value !== 'number' || value !== value) break;
      view.setFloat64(pos, value, true);
    }
    out.pos = pos;
    if (i < end) out.pos = putDouble(out, pos, items[i++]);
  }
}

export function writeFloats(out: Output, items: readonly unknown[], count: number): void {
  for (let i = 0; i < count;) {
    const end = Math.min(count, i + STRETCH);
    out.reserve(4 * (end - i));
    const { view } = out;
    let { pos } = out;
    for (; i < end; i++, pos += 4) {
      const value = items[i];
      if (typeof value !== 'number' || !(Math.abs(value) < 3.4e38)) break;
      view.setFloat32(pos, value, true);
    }
    out.pos = pos;
    if (i < end) out.pos = putFloat(out, pos, items[i++]);
  }
}
