import { expected } from '../../errors/describe.js';
import { invalidArgument } from '../../errors/errors.js';
import { divide, formatDateTime } from './calendar.js';

export const MAX_TIME = 8.64e15;

/** The digits of a second's fraction in the count that the next constructor call gets. */
let nextDigits = 0;

/**
 * A `Date` that keeps an instant to the nanosecond. As a `Date` it shows the millisecond that holds the instant or,
 * beyond `Date`'s range, the nearest that there is.
 */
export class PreciseDate extends Date {
  readonly #count: number | bigint;
  readonly #digits: number;
  readonly #time: number;

  constructor(epochNanoseconds: bigint) {
    const digits = nextDigits || 9;
    if (!nextDigits && typeof epochNanoseconds !== 'bigint') {
      throw invalidArgument(expected('a bigint', epochNanoseconds));
    }
    nextDigits = 0;
    const time = Math.max(-MAX_TIME, Math.min(MAX_TIME, divide(epochNanoseconds, 10 ** (digits - 3))[0]));
    super(time);
    this.#count = epochNanoseconds;
    this.#digits = digits;
    this.#time = time;
  }

  /** Nanoseconds since 1970, exactly. `Date`'s setters move the instant and keep its part below a millisecond. */
  get epochNanoseconds(): bigint {
    const given = BigInt(this.#count) * 10n ** BigInt(9 - this.#digits);
    const time = this.getTime();
    return time === this.#time ? given : BigInt(time) * 1_000_000n + BigInt(divide(given, 1e6)[1]);
  }

  /** With every digit of the fraction. */
  override toISOString(): string {
    return `${formatDateTime(this.epochNanoseconds / 10n ** BigInt(9 - this.#digits), this.#digits)}Z`;
  }
}

/** From a timestamp's own count, which spares a BigInt for most values. */
export function preciseDateOf(count: number | bigint, digits: number): PreciseDate {
  nextDigits = digits;
  return new PreciseDate(count as bigint);
}
