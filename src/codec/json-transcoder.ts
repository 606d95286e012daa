import { expected } from '../errors/describe.js';
import { AvroError, DecodeError, EncodeError, relocate } from '../errors/errors.js';
import { guardStack } from '../errors/limits.js';
import type { ValueWriter } from '../interpret/runners.js';
import { jsonDialect, type JsonStyle } from '../json/dialect.js';
import { dataRules } from '../json/parse.js';
import { printJson } from '../json/print.js';
import { locateInJson, parseJson } from '../schema/json-parser.js';
import { isBytes, toText } from '../schema/text.js';
import type { Schema } from '../schema/types.js';
import type { Settings } from '../values/settings.js';
import { checkChoice } from '../wire/arguments.js';
import { createWriter } from './back-end.js';
import { lendMessage } from './messages.js';

export interface JsonOptions {
  /** Default `'avro'`, the specification's. `'plain'` has no union wrappers, and readable dates and decimals. */
  style?: 'avro' | 'plain' | undefined;
}

const STYLES = ['avro', 'plain'] as const;

/** Makes a function for each style when it is first wanted. */
export function byStyle<Made>(make: (style: JsonStyle) => Made): (options: JsonOptions | undefined) => Made {
  const made: Partial<Record<JsonStyle, Made>> = {};
  return (options) => {
    const style = checkChoice('style', options?.style, STYLES);
    return (made[style] ??= make(style));
  };
}

export function jsonText(source: string | Uint8Array): string {
  if (typeof source === 'string' || isBytes(source)) return toText(source, DecodeError);
  throw new DecodeError('INVALID_ARGUMENT', expected('a string or bytes', source));
}

// Both directions go through the binary encoding, so JSON gets the same checks, resolution and values as bytes do.

export function jsonPrinter(
  schema: Schema,
  settings: Settings,
  style: JsonStyle,
  writer: ValueWriter,
): (value: unknown) => string {
  const dialect = jsonDialect(settings, style);
  return (value) =>
    lendMessage(writer, value, (bytes) => guardStack(() => printJson(schema, bytes, settings, dialect), EncodeError));
}

export function jsonReader(
  schema: Schema,
  settings: Settings,
  style: JsonStyle,
  decode: (bytes: Uint8Array) => unknown,
): (text: string) => unknown {
  const writer = createWriter(schema, jsonDialect(settings, style));
  const rules = dataRules(settings.limits);
  return (text) =>
    guardStack(() => {
      const json = parseJson(text, rules);
      try {
        return lendMessage(writer, json, decode);
      } catch (error) {
        if (!(error instanceof AvroError)) throw error;
        const place = { offset: undefined, ...locateInJson(text, error.path, rules) };
        const hint = error.code === 'NO_BRANCH' && style === 'avro' ? "; for bare values, set style: 'plain'" : '';
        throw relocate(error, place, error.reason + hint, error instanceof EncodeError ? DecodeError : undefined);
      }
    }, DecodeError);
}
