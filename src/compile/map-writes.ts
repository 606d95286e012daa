import { putVarint, varintSize, type Output } from '../wire/output.js';
import { makeRoom, putString } from './fast-writes.js';

const KEPT_KEYS = 8;

/** The first keys of the map that one place in a schema wrote last, each with the 16 bytes that it starts. */
export class LastKeys {
  readonly keys: unknown[] = Array.from({ length: KEPT_KEYS }, () => '');
  readonly words = new Int32Array(4 * KEPT_KEYS);
  readonly sizes = new Uint8Array(KEPT_KEYS).fill(1);
}

/** Like `putString`. Small maps often have the keys of the one before, which are then copied whole. */
export function putKey(out: Output, pos: number, key: unknown, index: number, last: LastKeys): number {
  if (index >= KEPT_KEYS || pos > out.roomEnd) return putString(out, pos, key);
  if (last.keys[index] !== key) return putNewKey(out, pos, key, index, last);
  const { view } = out;
  const { words } = last;
  view.setInt32(pos, words[4 * index], true);
  view.setInt32(pos + 4, words[4 * index + 1], true);
  view.setInt32(pos + 8, words[4 * index + 2], true);
  view.setInt32(pos + 12, words[4 * index + 3], true);
  return pos + last.sizes[index];
}

function putNewKey(out: Output, pos: number, key: unknown, index: number, last: LastKeys): number {
  const { view } = out;
  const end = putString(out, pos, key);
  // A key that made the output grow is no longer at `pos`.
  if (end - pos > 16 || out.view !== view) return end;
  last.keys[index] = key;
  last.sizes[index] = end - pos;
  for (let i = 0; i < 4; i++) last.words[4 * index + i] = view.getInt32(pos + 4 * i, true);
  return end;
}

/** Fills in the count of a map's entries, for which one byte was left at `offset` in the message, and ends the map. */
export function closeMap(out: Output, pos: number, offset: number, count: number): number {
  if (pos > out.roomEnd) pos = makeRoom(out, pos);
  const { buf } = out;
  const at = out.start + offset;
  const extra = varintSize(count << 1) - 1;
  if (extra > 0) {
    buf.copyWithin(at + 1 + extra, at + 1, pos);
    out.postponed?.moveFrom(at, extra);
    pos += extra;
  }
  putVarint(buf, at, count << 1);
  buf[pos] = 0;
  return count === 0 ? pos : pos + 1;
}
