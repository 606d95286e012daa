const DAY = 86_400_000;
/** The Gregorian calendar repeats every 400 years, which lets `Date`'s UTC arithmetic serve any year. */
const DAYS_PER_CYCLE = 146_097;

const pad = (value: number, width: number): string => `${value}`.padStart(width, '0');

export function formatDate(days: number): string {
  const cycles = Math.floor(days / DAYS_PER_CYCLE);
  const date = new Date((days - cycles * DAYS_PER_CYCLE) * DAY);
  const year = date.getUTCFullYear() + 400 * cycles;
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${pad(Math.abs(year), 4)}-${pad(date.getUTCMonth() + 1, 2)}-${pad(date.getUTCDate(), 2)}`;
}

/** Days since 1970, or `undefined` if there is no such day. */
export function daysOf(year: number, month: number, day: number): number | undefined {
  const cycles = Math.floor(year / 400) - 5;
  const date = new Date(Date.UTC(year - 400 * cycles, month - 1, day));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / DAY + cycles * DAYS_PER_CYCLE : undefined;
}

/** `count` is in units of 10^-digits seconds since midnight. */
export function formatTime(count: number, digits: number): string {
  const fraction = count % 10 ** digits;
  const seconds = (count - fraction) / 10 ** digits;
  const clock = `${pad(Math.floor(seconds / 3600), 2)}:${pad(Math.floor(seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}`;
  return `${clock}.${pad(fraction, digits)}`;
}

/** Rounds towards minus infinity, so that the remainder is never negative. */
export function divide(count: number | bigint, divisor: number): [quotient: number, remainder: number] {
  const signed = typeof count === 'number' ? count % divisor : Number(count % BigInt(divisor));
  const quotient = typeof count === 'number' ? (count - signed) / divisor : Number(count / BigInt(divisor));
  return signed < 0 ? [quotient - 1, signed + divisor] : [quotient, signed + 0];
}

export function formatDateTime(count: number | bigint, digits: number): string {
  const [days, rest] = divide(count, 86_400 * 10 ** digits);
  return `${formatDate(days)}T${formatTime(rest, digits)}`;
}
