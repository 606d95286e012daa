import { encodeUtf8 } from '#utf8-encode';
import { isAsciiInView } from '../../text/ascii.js';
import { nativeText } from '../../text/native.js';
import { isUtf8, MAX_CHECKED_BY_LOOP } from '../../text/utf8-check.js';
import { isKnownUtf8 } from '../../text/utf8-decode.js';
import type { Input } from '../../wire/input.js';
import type { Column } from './column.js';

/** Longer text is copied and checked by the host. */
const MAX_LOOPED = 256;

/** Copies the `length` bytes at `start` into a slot, unchecked. */
export function copyText(column: Column, slot: number, { buf, view }: Input, start: number, length: number): void {
  if (length > (view === undefined ? 32 : MAX_LOOPED))
    return column.setBytes(slot, new Uint8Array(buf.buffer, buf.byteOffset + start, length));
  let to = column.offsets[slot];
  const end = (column.offsets[slot + 1] = (to + length) | 0);
  column.reserveData(end);
  const { data, dataView } = column;
  if (view === undefined) while (to < end) data[to++] = buf[start++];
  else {
    // Sixteen bytes at a time, on into the view's padding and the column's slack.
    for (; to < end; to = (to + 16) | 0, start = (start + 16) | 0) {
      dataView.setInt32(to, view.getInt32(start, true), true);
      dataView.setInt32((to + 4) | 0, view.getInt32((start + 4) | 0, true), true);
      dataView.setInt32((to + 8) | 0, view.getInt32((start + 8) | 0, true), true);
      dataView.setInt32((to + 12) | 0, view.getInt32((start + 12) | 0, true), true);
    }
  }
}

/** Reads bytes into a slot, or a string that `checkText` is to check. */
export function fillBytes(column: Column, slot: number, input: Input): void {
  const length = input.readLength();
  copyText(column, slot, input, input.advance(length), length);
}

export function setText(column: Column, slot: number, text: string): void {
  const start = column.offsets[slot];
  column.reserveData(start + 3 * text.length);
  column.offsets[slot + 1] = encodeUtf8(column.data, start, text);
}

/** Reads a string into a slot. Bytes that are not UTF-8 fail or are replaced, as in a row. */
export function fillText(column: Column, slot: number, input: Input, replace: boolean): void {
  fillBytes(column, slot, input);
  if (holdsUtf8(column, slot, slot + 1)) return;
  const length = column.offsets[slot + 1] - column.offsets[slot];
  setText(column, slot, input.decodeText(input.pos - length, replace));
}

/** Text that is UTF-8 as a whole is so in each slot, unless a slot starts inside a character. */
function holdsUtf8({ data, dataView, offsets }: Column, firstSlot: number, endSlot: number): boolean {
  const [start, end] = [offsets[firstSlot], offsets[endSlot]];
  const isLong = end - start > MAX_LOOPED;
  if (isLong && nativeText ? nativeText.isAscii(data.subarray(start, end)) : isAsciiInView(dataView, start, end))
    return true;
  for (let slot = firstSlot + 1; slot < endSlot; slot++)
    if ((data[offsets[slot]] & 0xc0) === 0x80 && offsets[slot] < end) return false;
  return (end - start > MAX_CHECKED_BY_LOOP && isKnownUtf8(data, start, end)) || isUtf8(data, start, end);
}

/**
 * Whether the strings in the first `slots` of a column, and of those inside it, are UTF-8. Generated code leaves that to
 * this one check for many rows, which serves `32 nullable columns`. It looks only where slots are new.
 */
export function checkText(column: Column, slots: number): boolean {
  const { layout, schema, children } = column.shape;
  const first = column.checkedSlots;
  if (first === slots) return true;
  column.checkedSlots = slots;
  for (let i = 0; i < children.length; i++) if (!checkText(children[i], column.slotsOf(i, slots))) return false;
  return layout !== 'binary' || schema.type !== 'string' || holdsUtf8(column, first, slots);
}
