import { asciiReach, decodeTinyAscii, isAscii, MAX_TINY } from './ascii.js';
import { nativeText } from './host.js';
import type { Input } from './input.js';
import { decodeText } from './text-reading.portable.js';
import { decodeUtf8, isKnownUtf8 } from './utf8.js';

/** Strings are cut from one decoded stretch of the input. Each may keep that stretch alive, so it is small. */
const WINDOW = 1024;
const MAX_CUT = 400;
/** With less input than this to come, too few strings follow to repay a window. */
const MIN_WINDOW = 48;

const KEY_SLOTS = 1024;
const MAX_KEY = 32;
/** Map keys seen lately, and their bytes. The engine has interned them, so they are quick to store under. */
const recentKeys = /* @__PURE__ */ new Array<string>(KEY_SLOTS).fill('');
const recentHashes = /* @__PURE__ */ new Int32Array(KEY_SLOTS);
const recentKeyBytes = /* @__PURE__ */ new Uint8Array(KEY_SLOTS * MAX_KEY);

/** Moves past a length and its bytes, and gives their start. */
function pass(input: Input): number {
  const { buf, pos } = input;
  let start = pos + 1;
  let head = buf[pos];
  if (head > 127) head = (head & 127) | (buf[start++] << 7);
  const end = start + (head >> 1);
  if ((head & 0x4001) !== 0 || end > buf.length) return input.advance(input.readLength());
  input.pos = end;
  return start;
}

/** Decodes what may be anything. The standard decoder has the last word on bytes that are not UTF-8. */
function decode(input: Input, start: number, end: number, replace: boolean): string {
  input.pos = end;
  return decodeUtf8(input.buf, start, end) ?? decodeText(input, start, replace);
}

function isAsciiAt(input: Input, buf: Uint8Array, start: number, end: number): boolean {
  return end <= input.asciiEnd || end <= (input.asciiEnd = asciiReach(buf, input.view, start, end));
}

/** The text from `start` to `end`, which the input is known to hold. Calls come in rising order of position. */
export function textAt(input: Input, buf: Uint8Array, start: number, end: number, replace: boolean): string {
  if (end > input.windowEnd) {
    if (end - start > MAX_TINY || buf.length - start >= MIN_WINDOW) return openWindow(input, start, end, replace);
    return decodeTinyAscii(buf, start, end) ?? decode(input, start, end, replace);
  }
  if (!isAsciiAt(input, buf, start, end)) return decode(input, start, end, replace);
  return input.window.substring(start - input.windowStart, end - input.windowStart);
}

function openWindow(input: Input, start: number, end: number, replace: boolean): string {
  const { buf } = input;
  if (!nativeText && end - start <= MAX_TINY)
    return decodeTinyAscii(buf, start, end) ?? decode(input, start, end, replace);
  if (!nativeText || end - start > MAX_CUT || !isAsciiAt(input, buf, start, end))
    return decode(input, start, end, replace);
  input.windowStart = start;
  input.windowEnd = Math.min(start + WINDOW, buf.length);
  input.window = nativeText.latin1Slice.call(buf, start, input.windowEnd);
  return input.window.substring(0, end - start);
}

export function keyAt(input: Input, buf: Uint8Array, start: number, end: number, replace: boolean): string {
  const length = end - start;
  if (length === 0 || length > MAX_KEY) return decode(input, start, end, replace);
  let hash = length;
  for (let i = start; i < end; i++) hash = (Math.imul(hash, 31) + buf[i]) | 0;
  const slot = (hash ^ (hash >> 10)) & (KEY_SLOTS - 1);
  const known = slot * MAX_KEY;
  if (recentHashes[slot] === hash && recentKeys[slot].length === length) {
    let same = 0;
    while (same < length && recentKeyBytes[known + same] === buf[start + same]) same++;
    if (same === length) return recentKeys[slot];
  }
  const key = (length <= MAX_TINY ? decodeTinyAscii(buf, start, end) : undefined) ?? decode(input, start, end, replace);
  // A key gets in when it comes twice in a row for its slot, so keys that never repeat cost little. Only ASCII is
  // kept: there the length of the text is that of its bytes, and nothing was replaced.
  const isRepeat = recentHashes[slot] === hash;
  recentHashes[slot] = hash;
  if (!isRepeat || !isAscii(buf, start, end)) return key;
  for (let i = 0; i < length; i++) recentKeyBytes[known + i] = buf[start + i];
  return (recentKeys[slot] = key);
}

export function checkTextAt(input: Input, buf: Uint8Array, start: number, end: number, replace: boolean): void {
  if (replace || (end - start <= MAX_CUT && isAsciiAt(input, buf, start, end)) || isKnownUtf8(buf, start, end)) return;
  input.pos = end;
  decodeText(input, start, false);
}

export function readString(input: Input, replace: boolean): string {
  return textAt(input, input.buf, pass(input), input.pos, replace);
}

export function readKey(input: Input, replace: boolean): string {
  return keyAt(input, input.buf, pass(input), input.pos, replace);
}

export function skipString(input: Input, replace: boolean): void {
  checkTextAt(input, input.buf, pass(input), input.pos, replace);
}
