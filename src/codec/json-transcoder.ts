import { expected } from '../errors/describe.js';
import { AvroError, DecodeError, EncodeError, relocate } from '../errors/errors.js';
import { guardStack } from '../errors/limits.js';
import { jsonDialect, type JsonStyle } from '../json/dialect.js';
import { locateData, parseData } from '../json/parse.js';
import { printJson } from '../json/print.js';
import { isBytes, toText } from '../schema/text.js';
import type { Schema } from '../schema/types.js';
import type { Settings } from '../values/settings.js';
import { checkChoice } from '../wire/arguments.js';
import { ValueWriter } from './value-writer.js';

export interface JsonOptions {
  /** Default `'avro'`, the specification's. `'plain'` has no union wrappers, and readable dates and decimals. */
  style?: 'avro' | 'plain' | undefined;
}

export const styleOf = (options: JsonOptions | undefined): JsonStyle =>
  checkChoice('style', options?.style, ['avro', 'plain'] as const);

export function jsonText(source: string | Uint8Array): string {
  if (typeof source === 'string' || isBytes(source)) return toText(source, DecodeError);
  throw new DecodeError('INVALID_ARGUMENT', expected('JSON text as a string or bytes', source));
}

/** Goes between JSON text and the binary encoding, so JSON gets the same resolution and values as bytes do. */
export class JsonTranscoder {
  readonly #schema: Schema;
  readonly #settings: Settings;
  readonly #dialect: Settings;
  readonly #writer: ValueWriter;

  constructor(schema: Schema, settings: Settings, style: JsonStyle) {
    this.#schema = schema;
    this.#settings = settings;
    this.#dialect = jsonDialect(settings, style);
    this.#writer = new ValueWriter(schema, this.#dialect);
  }

  print(bytes: Uint8Array): string {
    return guardStack(() => printJson(this.#schema, bytes, this.#settings, this.#dialect), EncodeError);
  }

  read(text: string, decode: (bytes: Uint8Array) => unknown): unknown {
    const { limits } = this.#settings;
    const json = guardStack(() => parseData(text, limits), DecodeError);
    try {
      return this.#writer.lend(json, decode);
    } catch (error) {
      if (!(error instanceof AvroError)) throw error;
      const place = { offset: undefined, ...guardStack(() => locateData(text, error.path, limits), DecodeError) };
      const hint =
        error.code === 'NO_BRANCH' && this.#dialect.wrapped
          ? "; for unions without wrappers, pass { style: 'plain' }"
          : '';
      throw relocate(error, place, error.reason + hint, error instanceof EncodeError ? DecodeError : undefined);
    }
  }
}

/** A transcoder for each style, made when first wanted. */
export function transcoders(schema: Schema, settings: Settings): (style: JsonStyle) => JsonTranscoder {
  const made: Partial<Record<JsonStyle, JsonTranscoder>> = {};
  return (style) => (made[style] ??= new JsonTranscoder(schema, settings, style));
}
