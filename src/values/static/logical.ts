import type { Duration } from '../logical/duration.js';
import type { PreciseDate } from '../logical/precise-date.js';

export type Side = 'output' | 'input';

type Count = number | bigint;

interface Forms<Output, Input> {
  output: Output;
  input: Input;
}

interface LongForms {
  'time-micros': Forms<string, string | Count>;
  'timestamp-millis': Forms<Date, Date | string | Count>;
  'timestamp-micros': Forms<PreciseDate, Date | string | Count>;
  'timestamp-nanos': Forms<PreciseDate, Date | string | Count>;
  'local-timestamp-millis': Forms<string, string | Count>;
  'local-timestamp-micros': Forms<string, string | Count>;
  'local-timestamp-nanos': Forms<string, string | Count>;
}

/** A list as long as a whole number. The compiler's patience ends near 1,000, so longer ones stop at 500. */
type Tally<N, List extends 0[] = []> = List['length'] extends N | 500 ? List : Tally<N, [...List, 0]>;

type AtMost<A, B> = Tally<B> extends [...Tally<A>, ...0[]] ? true : false;

/** The digits that a fixed of each size holds. */
type Room = [0, 2, 4, 6, 9, 11, 14, 16, 18, 21, 23, 26, 28, 31, 33, 35, 38];

type IsDecimal<S> = S extends { readonly precision: infer Precision extends number }
  ? Precision extends 0
    ? false
    : false extends
          | (S extends { readonly scale: infer Scale } ? AtMost<Scale, Precision> : true)
          | (S extends { readonly size: infer Size extends number }
              ? `${Size}` extends keyof Room
                ? AtMost<Precision, Room[Size]>
                : true
              : true)
      ? false
      : true
  : false;

/** The forms of the standard logical type on `S`, or `undefined` if there is no valid one. */
type Standard<S> = S extends { readonly type: 'long'; readonly logicalType: infer Name extends keyof LongForms }
  ? LongForms[Name]
  : S extends { readonly type: 'int'; readonly logicalType: 'date' | 'time-millis' }
    ? Forms<string, string | number>
    : S extends { readonly logicalType: 'uuid' } & (
          { readonly type: 'string' } | { readonly type: 'fixed'; readonly size: 16 }
        )
      ? Forms<string, string>
      : S extends { readonly type: 'fixed'; readonly size: 12; readonly logicalType: 'duration' }
        ? Forms<Duration, Duration | string>
        : S extends { readonly type: 'bytes'; readonly logicalType: 'big-decimal' }
          ? Forms<string, string | Count>
          : S extends { readonly type: 'bytes' | 'fixed'; readonly logicalType: 'decimal' }
            ? IsDecimal<S> extends true
              ? Forms<string, string | Count>
              : undefined
            : undefined;

type Chosen<S, Choice> = Choice extends false
  ? undefined
  : Choice extends {
        decode(...parameters: never[]): infer Output;
        encode(value: infer Input, ...rest: never[]): unknown;
      }
    ? Forms<Output, Input>
    : Standard<S>;

/** The forms that the `logicalTypes` option gives `S`, or `undefined` for the underlying ones. */
export type LogicalForms<S, Option> = S extends { readonly logicalType: infer Name }
  ? Option extends object
    ? Chosen<S, Name extends keyof Option ? Option[Name] : true>
    : Chosen<S, Option>
  : undefined;
