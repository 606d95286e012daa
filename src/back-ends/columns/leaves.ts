import { describe, toHex } from '../../errors/describe.js';
import type { Plan } from '../../resolve/plan.js';
import { decimalShape, timeUnitOf } from '../../schema/logical-annotation.js';
import { symbolIndexes } from '../../schema/scalars.js';
import type { Duration } from '../../values/logical/duration.js';
import { isUuid } from '../../values/logical/uuid.js';
import type { Conversion, Settings } from '../../values/settings.js';
import type { Input } from '../../wire/input.js';
import { interpretPlan } from '../interpret/decoder.js';
import { giveUp } from '../runtime/give-up.js';
import type { Column } from './column.js';
import { fillBytes, fillText, setText } from './text.js';

/** Reads one value into a slot of the column that it was made for. */
export type Fill = (input: Input, slot: number, depth: number) => void;

type Store = (slot: number, value: never) => void;

/** For a plan without parts, in a column of any type. Without `checksText`, strings are left for `checkText`. */
export function fillLeaf(plan: Plan, column: Column, settings: Settings, checksText = true): Fill {
  const { layout, logical } = column.shape;
  if (plan.op === 'read' && layout === 'binary' && !logical) {
    if (plan.as === 'string' && checksText)
      return (input, slot) => fillText(column, slot, input, settings.replaceInvalidUtf8);
    return (input, slot) => fillBytes(column, slot, input);
  }
  if (plan.op === 'read' && plan.type === 'long' && layout === 'int64' && needsNoConversion(column))
    return (input, slot) => fillLong(column, slot, input);
  const read = interpretPlan(plan, { ...settings, longs: 'auto', bytes: 'view' });
  const store = logical ? logicalStore(column, settings.conversionOf(column.shape.schema)!) : plainStore(column);
  return (input, slot, depth) => store(slot, read(input, depth) as never);
}

/** Whether a column's numbers are stored as they are read. */
export const needsNoConversion = ({ shape: { logical } }: Column): boolean =>
  !logical || /date|timestamp/.test(logical);

/** Gathers the two halves of a long, so that a large one needs no BigInt: for `large ids`. */
function fillLong({ words }: Column, slot: number, input: Input): void {
  const { buf } = input;
  let { pos } = input;
  let low = 0;
  let high = 0;
  let byte = 128;
  for (let shift = 0; !(byte < 128); shift += 7) {
    byte = buf[pos++];
    if (shift === 63 && !(byte < 2)) giveUp();
    if (shift < 32) low |= (byte & 127) << shift;
    if (shift >= 28) high |= shift === 28 ? (byte & 127) >> 4 : (byte & 127) << (shift - 32);
  }
  input.pos = pos;
  words[2 * slot] = ((low >>> 1) | (high << 31)) ^ -(low & 1);
  words[2 * slot + 1] = (high >>> 1) ^ -(low & 1);
}

function plainStore(column: Column): Store {
  const { layout, schema } = column.shape;
  if (layout === 'null') return () => undefined;
  if (layout === 'int64') return (slot, value: number | bigint) => column.setLong(2 * slot, value);
  if (layout === 'fixed') return (slot, bytes: Uint8Array) => column.values.set(bytes, slot * column.width);
  if (schema.type === 'enum')
    return (slot, symbol: string) => (column.values[slot] = symbolIndexes(schema).get(symbol)!);
  return (slot, value: number | boolean) => (column.values[slot] = Number(value));
}

function logicalStore(column: Column, conversion: Conversion): Store {
  const { layout, logical, schema } = column.shape;
  const refuse = (what: string, value: unknown): never => {
    throw column.refusal(
      `Arrow holds only ${what}, not ${describe(value)}; to keep what is stored, set logicalTypes: { ${logical}: false }`,
    );
  };
  if (layout === 'binary')
    return (slot, bytes: Uint8Array) => setText(column, slot, conversion.decode(bytes) as string);
  if (logical === 'decimal')
    return decimalStore(column, (bytes) => refuse(`${decimalShape(schema)[0]} digits here`, conversion.decode(bytes)));
  if (logical === 'uuid' && schema.type === 'string') {
    return (slot, text: string) => setUuid(column.values as Uint8Array, 16 * slot, text) || refuse('UUIDs here', text);
  }
  if (logical === 'duration') {
    return (slot, bytes: Uint8Array) => {
      const { months, days, milliseconds } = conversion.decode(bytes) as Duration;
      if (months >= 2 ** 31 || days >= 2 ** 31) refuse('31 bits of months and days', Math.max(months, days));
      column.values.set(bytes.subarray(0, 8), 16 * slot);
      new DataView(column.values.buffer).setBigInt64(16 * slot + 8, BigInt(milliseconds * 1e6), true);
    };
  }
  const store = plainStore(column);
  const unit = timeUnitOf(logical);
  if (unit?.kind !== 'time') return store;
  const endOfDay = 86_400 * 10 ** unit.digits;
  return (slot, count: number) =>
    store(slot, (count >= 0 && count <= endOfDay ? count : conversion.decode(count)) as never);
}

/** Turns big-endian two's complement of any length into little-endian of the column's width. */
function decimalStore(column: Column, refuse: (bytes: Uint8Array) => never): Store {
  const { width } = column;
  const [precision] = decimalShape(column.shape.schema);
  const bound = 10n ** BigInt(precision);
  // Fewer significant bytes than this are always within the precision.
  const safeSize = Math.floor((precision * Math.log2(10)) / 8);
  return (slot, bytes: Uint8Array) => {
    const sign = bytes[0] > 127 ? 255 : 0;
    let start = 0;
    while (bytes[start] === sign) start++;
    const size = bytes.length - start;
    if (size > safeSize + 1) refuse(bytes);
    if (size > safeSize) {
      const unscaled = BigInt(`0x${toHex(bytes.subarray(start))}`) - (sign ? 1n << BigInt(8 * size) : 0n);
      if (unscaled >= bound || unscaled <= -bound) refuse(bytes);
    }
    const { values } = column;
    for (let i = 0; i < width; i++) values[slot * width + i] = i < size ? bytes[bytes.length - 1 - i] : sign;
  };
}

/** Says whether the text is a UUID. */
function setUuid(target: Uint8Array, at: number, text: string): boolean {
  if (!isUuid(text)) return false;
  const digit = (code: number): number => (code & 15) + 9 * (code >> 6);
  for (let i = 0; i < text.length; i += 2) {
    if (text[i] === '-') i++;
    target[at++] = (digit(text.charCodeAt(i)) << 4) | digit(text.charCodeAt(i + 1));
  }
  return true;
}
