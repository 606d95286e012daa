import { buildCodec, type WorkingCodec } from '../codec/codec.js';
import { WORKINGS } from '../codec/decoder.js';
import { jsonPrinter, jsonReader } from '../codec/json-transcoder.js';
import { toSettings, type CodecOptions } from '../codec/options.js';
import { AvroError, relocate } from '../errors/errors.js';
import type { Schema } from '../schema/types.js';
import type { Settings } from '../values/settings.js';
import { limitsOf, type ValueFlags } from './options.js';

// Between bytes and JSON, values are held as they are stored, with their union branches, so that nothing can be lost.

export function storedForm(flags: ValueFlags): CodecOptions {
  return {
    logicalTypes: false,
    unions: 'wrapped',
    unknownFields: flags.ignoreUnknown ? 'ignore' : 'error',
    invalidUtf8: flags.replaceInvalidUtf8 ? 'replace' : 'error',
    limits: limitsOf(flags).limits,
  };
}

export const storedCodec = (schema: Schema, flags: ValueFlags): WorkingCodec => buildCodec(schema, storedForm(flags));

const jsonSettings = (flags: ValueFlags): Settings =>
  toSettings({ ...storedForm(flags), logicalTypes: flags.logicalTypes });

export function toJson(codec: WorkingCodec, flags: ValueFlags): (stored: unknown) => string {
  if (flags.json === 'avro') return codec.encodeJson;
  return jsonPrinter(codec.schema, jsonSettings(flags), 'plain', codec[WORKINGS].writer);
}

export function fromJson(codec: WorkingCodec, flags: ValueFlags): (text: string) => unknown {
  const read =
    flags.json === 'avro' ? codec.decodeJson : jsonReader(codec.schema, jsonSettings(flags), 'plain', codec.decode);
  return (text) => {
    try {
      return read(text);
    } catch (error) {
      const isUnknown = error instanceof AvroError && error.code === 'UNKNOWN_FIELD';
      throw isUnknown ? relocate(error, {}, `${error.reason} (--ignore-unknown drops it)`) : error;
    }
  };
}
