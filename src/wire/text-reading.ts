import { nativeText } from './host.js';
import type { Input } from './input.js';
import { decodeText } from './text-reading.portable.js';

const { fromCharCode } = String;

/** Up to this many bytes, JavaScript is quicker than a call into the host. */
const SHORT = 64;
/** An array of each short length, since `apply` takes a whole one. */
const unitLists: number[][] = [];
const units: number[] = [];

export function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  let bits = 0;
  for (; start + 3 < end; start += 4) bits |= bytes[start] | bytes[start + 1] | bytes[start + 2] | bytes[start + 3];
  while (start < end) bits |= bytes[start++];
  return bits < 128;
}

/** The code point of the sequence of several bytes at `at`, or -1 if it is not UTF-8. */
function codePointAt(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  const last = at + (lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3);
  if (lead < 0xc2 || lead > 0xf4 || last >= end) return -1;
  let point = lead & (0x3f >> (last - at));
  while (at < last) {
    const next = bytes[++at] ^ 0x80;
    if (next > 0x3f) return -1;
    point = (point << 6) | next;
  }
  if (lead >= 0xf0) return point > 0xffff && point < 0x110000 ? point : -1;
  return lead < 0xe0 || (point > 0x7ff && (point & 0xf800) !== 0xd800) ? point : -1;
}

const widthOf = (point: number): number => (point < 0x800 ? 2 : point < 0x10000 ? 3 : 4);

/** The offset of the first sequence that is not UTF-8, or -1. */
export function findInvalidUtf8(bytes: Uint8Array, start: number, end: number): number {
  while (start < end) {
    if (bytes[start] < 128) start++;
    else {
      const point = codePointAt(bytes, start, end);
      if (point < 0) return start;
      start += widthOf(point);
    }
  }
  return -1;
}

export function isUtf8(bytes: Uint8Array, start: number, end: number): boolean {
  if (nativeText && end - start > 2 * SHORT) return nativeText.isUtf8(bytes.subarray(start, end));
  return isAscii(bytes, start, end) || findInvalidUtf8(bytes, start, end) < 0;
}

function decodeShort(bytes: Uint8Array, start: number, end: number): string | undefined {
  let count = 0;
  while (start < end) {
    let point = bytes[start];
    if (point < 128) start++;
    else {
      point = codePointAt(bytes, start, end);
      if (point < 0) return undefined;
      start += widthOf(point);
      if (point > 0xffff) {
        units[count++] = 0xd7c0 + (point >> 10);
        point = 0xdc00 | (point & 0x3ff);
      }
    }
    units[count++] = point;
  }
  const list = (unitLists[count] ??= units.slice(0, count));
  for (let i = 0; i < count; i++) list[i] = units[i];
  return fromCharCode.apply(null, list);
}

/** A few ASCII bytes as a string in one call, or `undefined` if they are not ASCII. At most 12 bytes. */
export function decodeTinyAscii(bytes: Uint8Array, at: number, length: number): string | undefined {
  if (length < 4) {
    if (length === 0) return '';
    const a = bytes[at];
    const b = bytes[at + (length >> 1)];
    const c = bytes[at + length - 1];
    if ((a | b | c) > 127) return undefined;
    return length === 1 ? fromCharCode(a) : length === 2 ? fromCharCode(a, b) : fromCharCode(a, b, c);
  }
  // The first and last four bytes cover every length up to 8, overlapping where they must.
  const end = at + length;
  const a = bytes[at];
  const b = bytes[at + 1];
  const c = bytes[at + 2];
  const d = bytes[at + 3];
  const w = bytes[end - 4];
  const x = bytes[end - 3];
  const y = bytes[end - 2];
  const z = bytes[end - 1];
  if ((a | b | c | d | w | x | y | z) > 127) return undefined;
  if (length < 9) {
    if (length < 6) return length === 4 ? fromCharCode(a, b, c, d) : fromCharCode(a, b, c, d, z);
    if (length === 6) return fromCharCode(a, b, c, d, y, z);
    return length === 7 ? fromCharCode(a, b, c, d, x, y, z) : fromCharCode(a, b, c, d, w, x, y, z);
  }
  const e = bytes[at + 4];
  const f = bytes[at + 5];
  const g = bytes[at + 6];
  const h = bytes[at + 7];
  if ((e | f | g | h) > 127) return undefined;
  if (length === 9) return fromCharCode(a, b, c, d, e, w, x, y, z);
  if (length === 10) return fromCharCode(a, b, c, d, e, f, w, x, y, z);
  if (length === 11) return fromCharCode(a, b, c, d, e, f, g, w, x, y, z);
  return fromCharCode(a, b, c, d, e, f, g, h, w, x, y, z);
}

function decode(input: Input, start: number, end: number, replace: boolean): string {
  const { buf } = input;
  if (end - start <= SHORT) return decodeShort(buf, start, end) ?? decodeText(input, start, replace);
  const piece = buf.subarray(start, end);
  if (nativeText?.isAscii(piece)) return nativeText.latin1Slice.call(buf, start, end);
  if (!nativeText || end - start < 400 || !nativeText.isUtf8(piece)) return decodeText(input, start, replace);
  const wide = nativeText.transcode(piece, 'utf8', 'utf16le');
  return nativeText.ucs2Slice.call(wide, 0, wide.length);
}

/** Strings are cut from one decoded stretch of the input. Each may keep that stretch alive, so it is small. */
const WINDOW = 512;

/** Map keys seen lately, by a hash of their bytes. The engine has interned them, so they are quick to store under. */
const recentKeys = /* @__PURE__ */ new Array<string>(1024).fill('');

export function readString(input: Input, replace: boolean): string {
  const { buf, pos } = input;
  const head = buf[pos];
  const isShort = head < 128 && (head & 1) === 0 && pos + (head >> 1) < buf.length;
  const length = isShort ? head >> 1 : input.readLength();
  const start = isShort ? pos + 1 : input.pos;
  const end = (input.pos = start + length);
  if (end > input.windowStart + input.window.length) {
    if (length <= 12) return decodeTinyAscii(buf, start, length) ?? decode(input, start, end, replace);
    if (length > 128 || !nativeText) return decode(input, start, end, replace);
    input.window = nativeText.latin1Slice.call(buf, start, Math.min(start + WINDOW, buf.length));
    input.windowStart = start;
  }
  if (!isAscii(buf, start, end)) return decode(input, start, end, replace);
  return input.window.substring(start - input.windowStart, end - input.windowStart);
}

export function readKey(input: Input, replace: boolean): string {
  const { buf, pos } = input;
  const head = buf[pos];
  const length = head >> 1;
  if (!(head > 0 && head < 66) || head & 1 || pos + length >= buf.length) return readString(input, replace);
  let hash = length;
  for (let i = 1; i <= length; i++) hash = (hash * 31 + buf[pos + i]) & 0xffffff;
  const slot = (hash ^ (hash >> 10)) & 1023;
  const known = recentKeys[slot];
  let same = 0;
  if (known.length === length) while (same < length && known.charCodeAt(same) === buf[pos + 1 + same]) same++;
  const end = (input.pos = pos + 1 + length);
  if (same === length) return known;
  if (!isAscii(buf, pos + 1, end)) return decode(input, pos + 1, end, replace);
  return (recentKeys[slot] =
    length <= 12 ? decodeTinyAscii(buf, pos + 1, length)! : decode(input, pos + 1, end, false));
}

export function skipString(input: Input, replace: boolean): void {
  const start = input.advance(input.readLength());
  if (!replace && !isUtf8(input.buf, start, input.pos)) decodeText(input, start, false);
}
