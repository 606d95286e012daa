import { isFloat, isLong } from '../schema/scalars.js';
import { misfit } from '../values/encoding.js';
import type { Output } from '../wire/output.js';

// What generated encoders call. Each checks its value, has the usual case unrolled, and leaves the rest to `Output`.

/** Up to this many ASCII characters, a loop is quicker than a call into the host. */
const MAX_LOOPED = 44;

/** Writes up to five bytes, where there is room for them, and gives the end. */
function putBits(buf: Uint8Array, pos: number, bits: number): number {
  if (bits >>> 7 === 0) {
    buf[pos] = bits;
    return pos + 1;
  }
  buf[pos] = bits | 128;
  if (bits >>> 14 === 0) {
    buf[pos + 1] = bits >>> 7;
    return pos + 2;
  }
  buf[pos + 1] = (bits >>> 7) | 128;
  if (bits >>> 21 === 0) {
    buf[pos + 2] = bits >>> 14;
    return pos + 3;
  }
  buf[pos + 2] = (bits >>> 14) | 128;
  buf[pos + 3] = bits >>> 28 === 0 ? bits >>> 21 : (bits >>> 21) | 128;
  buf[pos + 4] = bits >>> 28;
  return bits >>> 28 === 0 ? pos + 4 : pos + 5;
}

export function writeInt(out: Output, value: unknown): void {
  if (typeof value !== 'number' || (value | 0) !== value) misfit();
  out.reserve(0);
  out.pos = putBits(out.buf, out.pos, (value << 1) ^ (value >> 31));
}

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

export function writeLong(out: Output, value: unknown): void {
  if (!isSafe(value)) return isLong(value) ? out.writeLong(value) : misfit();
  out.reserve(0);
  out.pos = putSafeLong(out.buf, out.view, out.pos, value);
}

export function writeFloat(out: Output, value: unknown): void {
  out.writeFloat(isFloat(value) ? value : misfit());
}

export function writeDouble(out: Output, value: unknown): void {
  if (typeof value !== 'number') misfit();
  out.writeDouble(value);
}

export function writeString(out: Output, text: unknown): void {
  if (typeof text !== 'string') misfit();
  const { length } = text;
  if (length > MAX_LOOPED) return out.writeString(text);
  out.reserve(length);
  const { buf, view, pos } = out;
  let bits = 0;
  if (length < 4) for (let i = 0; i < length; i++) bits |= buf[pos + 1 + i] = text.charCodeAt(i);
  else {
    // Four characters a store; the last four may overlap the others.
    for (let next = 0; next < length && bits < 128; next += 4) {
      const i = Math.min(next, length - 4);
      const a = text.charCodeAt(i);
      const b = text.charCodeAt(i + 1);
      const c = text.charCodeAt(i + 2);
      const d = text.charCodeAt(i + 3);
      bits |= a | b | c | d;
      view.setInt32(pos + 1 + i, a | (b << 8) | (c << 16) | (d << 24), true);
    }
  }
  if (bits > 127) return out.writeString(text);
  buf[pos] = length << 1;
  out.pos = pos + 1 + length;
}

// The items of an array of numbers, with the position in a local. Room is made a stretch at a time, since the length of
// a sparse array proves nothing.

const STRETCH = 128;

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
    if (i < end) writeLong(out, items[i++]);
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
    if (i < end) writeDouble(out, items[i++]);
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
    if (i < end) writeFloat(out, items[i++]);
  }
}
