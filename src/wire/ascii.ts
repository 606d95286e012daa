const { fromCharCode } = String;

export const MAX_TINY = 16;

export function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start < 4) return start === end || (bytes[start] | bytes[(start + end) >>> 1] | bytes[end - 1]) < 128;
  // The last four may overlap the others, which spares a second loop.
  end -= 4;
  let bits = bytes[end] | bytes[end + 1] | bytes[end + 2] | bytes[end + 3];
  for (; start < end; start += 4) bits |= bytes[start] | bytes[start + 1] | bytes[start + 2] | bytes[start + 3];
  return bits < 128;
}

/** Up to `MAX_TINY` bytes as a string, made in one call, or `undefined` if they are not ASCII. */
export function decodeTinyAscii(bytes: Uint8Array, at: number, end: number): string | undefined {
  const length = end - at;
  if (length < 4) {
    if (length === 0) return '';
    const a = bytes[at];
    const b = bytes[at + (length >> 1)];
    const c = bytes[end - 1];
    if ((a | b | c) > 127) return undefined;
    return length === 1 ? fromCharCode(a) : length === 2 ? fromCharCode(a, b) : fromCharCode(a, b, c);
  }
  // Bytes are named from the front as a, b, c… and from the back as …x, y, z, overlapping where they must.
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
  if (length < 13) {
    if (length === 9) return fromCharCode(a, b, c, d, e, w, x, y, z);
    if (length === 10) return fromCharCode(a, b, c, d, e, f, w, x, y, z);
    if (length === 11) return fromCharCode(a, b, c, d, e, f, g, w, x, y, z);
    return fromCharCode(a, b, c, d, e, f, g, h, w, x, y, z);
  }
  const s = bytes[end - 8];
  const t = bytes[end - 7];
  const u = bytes[end - 6];
  const v = bytes[end - 5];
  if ((s | t | u | v) > 127) return undefined;
  if (length === 13) return fromCharCode(a, b, c, d, e, f, g, h, v, w, x, y, z);
  if (length === 14) return fromCharCode(a, b, c, d, e, f, g, h, u, v, w, x, y, z);
  if (length === 15) return fromCharCode(a, b, c, d, e, f, g, h, t, u, v, w, x, y, z);
  return fromCharCode(a, b, c, d, e, f, g, h, s, t, u, v, w, x, y, z);
}

/** How far past `end` a scan goes. Strings often follow one another with only ASCII lengths between them. */
const LOOK_AHEAD = 96;

function is32Ascii(view: DataView, at: number): boolean {
  const front =
    view.getInt32(at, true) |
    view.getInt32((at + 4) | 0, true) |
    view.getInt32((at + 8) | 0, true) |
    view.getInt32((at + 12) | 0, true);
  const back =
    view.getInt32((at + 16) | 0, true) |
    view.getInt32((at + 20) | 0, true) |
    view.getInt32((at + 24) | 0, true) |
    view.getInt32((at + 28) | 0, true);
  return ((front | back) & 0x80808080) === 0;
}

/** A position up to which the bytes from `start` are ASCII. It is `end` or more exactly when all up to `end` are. */
export function asciiReach(bytes: Uint8Array, view: DataView | undefined, start: number, end: number): number {
  if (view === undefined) return isAscii(bytes, start, end) ? end : start;
  const limit = Math.min(end + LOOK_AHEAD, bytes.length);
  for (; start + 32 <= end && is32Ascii(view, start); start += 32);
  for (; start + 8 <= limit; start += 8) {
    const first = view.getInt32(start, true) & 0x80808080;
    const second = view.getInt32(start + 4, true) & 0x80808080;
    if ((first | second) === 0) continue;
    const highBits = first || second;
    return start + (first === 0 ? 7 : 3) - (Math.clz32(highBits & -highBits) >> 3);
  }
  return isAscii(bytes, start, limit) ? limit : start < end && isAscii(bytes, start, end) ? end : start;
}
