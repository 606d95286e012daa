import { isAscii } from './ascii.js';
import { nativeText } from './host.js';
import { latin1Decoder, MAX_NARROWED } from './utf8-latin1.js';
import { MAX_TABLED, tableDecoder } from './utf8-table.js';

/** Up to this many bytes, a loop is quicker than several calls into the host. */
const MAX_LOOPED = 64;
const MAX_APPLIED = 16;
/** From this many bytes, the host is the quickest to tell whether text is ASCII. */
const MIN_HOST_SCANNED = 401;

const units = /* @__PURE__ */ new Uint16Array(MAX_LOOPED);
const unitBytes = /* @__PURE__ */ new Uint8Array(units.buffer);
/** An array of each short length, since `apply` takes a whole one. */
const unitLists: number[][] = [];

/** Decodes into `units` and gives their number, or -1 if the bytes are not UTF-8. */
function toUnits(bytes: Uint8Array, at: number, end: number): number {
  let count = 0;
  while (at < end) {
    const lead = bytes[at++];
    if (lead < 0x80) {
      units[count++] = lead;
      continue;
    }
    if (at + (lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3) > end) return -1;
    const second = bytes[at++] ^ 0x80;
    if (lead < 0xe0) {
      if (lead < 0xc2 || second > 0x3f) return -1;
      units[count++] = ((lead & 0x1f) << 6) | second;
      continue;
    }
    const third = bytes[at++] ^ 0x80;
    let point = ((lead & 0x0f) << 12) | (second << 6) | third;
    if ((second | third) > 0x3f) return -1;
    if (lead < 0xf0) {
      if (point < 0x800 || (point & 0xf800) === 0xd800) return -1;
      units[count++] = point;
      continue;
    }
    const fourth = bytes[at++] ^ 0x80;
    point = (point << 6) | fourth;
    if (fourth > 0x3f || point < 0x10000 || point > 0x10ffff) return -1;
    units[count++] = 0xd7c0 + (point >> 10);
    units[count++] = 0xdc00 | (point & 0x3ff);
  }
  return count;
}

/** Cheaper than `subarray`, which builds a Buffer when given one. */
const pieceOf = (bytes: Uint8Array, start: number, end: number): Uint8Array =>
  new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);

/** Whether the bytes are UTF-8. False may also mean that this host has no quick way to tell. */
export function isKnownUtf8(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start <= MAX_LOOPED) return toUnits(bytes, start, end) >= 0;
  return nativeText?.isUtf8(pieceOf(bytes, start, end)) ?? false;
}

/** The text, or `undefined` if the bytes are not UTF-8 or this host has no quicker way than the standard decoder. */
export function decodeUtf8(
  bytes: Uint8Array,
  view: DataView | undefined,
  start: number,
  end: number,
): string | undefined {
  const length = end - start;
  if (nativeText?.isSliceFast && length > MAX_APPLIED) {
    const text = nativeText.utf8Slice(bytes, start, end);
    return !text.includes('\ufffd') || isKnownUtf8(bytes, start, end) ? text : undefined;
  }
  if (length <= MAX_LOOPED) return (view && latin1Decoder()(view, start, end)) ?? decodeByLoop(bytes, start, end);
  if (!nativeText) return undefined;
  if (length >= MIN_HOST_SCANNED && isAscii(bytes, start, start + 32) && nativeText.isAscii(pieceOf(bytes, start, end)))
    return nativeText.latin1Slice(bytes, start, end);
  const narrow = length <= MAX_NARROWED && bytes[start] <= 0xc3 && decodeWestern(bytes, view, start, end);
  if (narrow) return narrow;
  const piece = pieceOf(bytes, start, end);
  if (!nativeText.isUtf8(piece)) return undefined;
  if (piece.length <= MAX_TABLED) return tableDecoder()(piece);
  const wide = nativeText.transcode(piece, 'utf8', 'utf16le');
  return nativeText.ucs2Slice(wide, 0, wide.length);
}

function decodeWestern(bytes: Uint8Array, view: DataView | undefined, start: number, end: number): string | undefined {
  if (view) return latin1Decoder()(view, start, end);
  return latin1Decoder()(new DataView(bytes.buffer, bytes.byteOffset + start, end - start), 0, end - start);
}

function decodeByLoop(bytes: Uint8Array, start: number, end: number): string | undefined {
  const count = toUnits(bytes, start, end);
  if (count < 0) return undefined;
  if (nativeText && count > MAX_APPLIED) return nativeText.ucs2Slice(unitBytes, 0, 2 * count);
  const list = (unitLists[count] ??= Array.from({ length: count }, () => 0));
  for (let i = 0; i < count; i++) list[i] = units[i];
  return String.fromCharCode.apply(null, list);
}
