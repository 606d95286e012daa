import type { JsonObject, JsonValue } from './types.js';

export function isJsonObject(value: JsonValue | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const isJsonArray = Array.isArray as (value: JsonValue | undefined) => value is readonly JsonValue[];

/** Assigns a property, treating `__proto__` as ordinary data. */
export function setOwn(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

export function deepFreeze<T>(value: T): T {
  if (typeof value === 'object' && value !== null && !Object.isFrozen(value))
    Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

/** A number as Avro's JSON has it: the sign of zero kept, and non-finite values as strings. */
export function formatNumber(value: number): string {
  if (value === 0) return 1 / value < 0 ? '-0.0' : '0';
  return Number.isFinite(value) ? `${value}` : `"${value}"`;
}

/** `JSON.stringify` that keeps bigints, -0 and infinities, which parsers make of any number beyond a double's range. */
export function stringifyJson(value: JsonValue): string {
  if (value === Infinity || value === -Infinity) return value > 0 ? '1e999' : '-1e999';
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'bigint') return `${value}`;
  if (isJsonArray(value)) return `[${value.map((item) => stringifyJson(item)).join()}]`;
  if (!isJsonObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return `{${keys.map((key) => `${JSON.stringify(key)}:${stringifyJson(value[key])}`).join()}}`;
}
