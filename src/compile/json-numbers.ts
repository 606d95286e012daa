import { formatNumber } from '../schema/json-value.js';
import { isLong } from '../schema/scalars.js';
import { misfit } from '../values/encoding.js';

// V8 prints small integers quickly, and every other number slowly, by way of its old generation. These give the same
// text as `String` does, from small integers where they can.

export function printLong(value: unknown): string {
  if (!isLong(value)) misfit();
  if (typeof value === 'bigint' || Math.abs(value) < 1e9) return `${value}`;
  const low = value % 1e9;
  return (((value - low) / 1e9) | 0) + `${(1e9 + Math.abs(low)) | 0}`.slice(1);
}

export function printDouble(value: unknown): string {
  if (typeof value !== 'number') misfit();
  const size = Math.abs(value);
  if (!(size >= 1 && size < 1e7)) return value && Number.isFinite(value) ? JSON.stringify(value) : formatNumber(value);
  const hundredths = Math.round(size * 100) | 0;
  if (hundredths / 100 !== size) return JSON.stringify(value);
  const whole = (hundredths / 100) | 0;
  return (value < 0 ? -whole : whole) + FRACTIONS[hundredths - whole * 100];
}

const FRACTIONS = /* @__PURE__ */ Array.from({ length: 100 }, (_, hundredths) => `${hundredths / 100}`.slice(1));

/** A whole array in one call, or `undefined` if some item needs more care than `JSON.stringify` takes. */
export function printNumbers(items: readonly unknown[], type: 'int' | 'double'): string | undefined {
  const limit = type === 'int' ? 2 ** 31 : Infinity;
  const checked: number[] = [];
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item !== 'number' || !(Math.abs(item) < limit) || Object.is(item, -0)) return undefined;
    if (type !== 'double' && Math.floor(item) !== item) return undefined;
    checked.push(item);
  }
  return JSON.stringify(checked);
}
