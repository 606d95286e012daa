import type { SchemaSource } from '../schema/types.js';
import { buildCodec, type WorkingCodec } from './codec.js';
import { WORKINGS } from './decoder.js';
import type { CodecOptions } from './options.js';

/** A Codec as it is, with its own options; or a new one for a schema. */
export function toCodec(source: SchemaSource, options?: CodecOptions): WorkingCodec {
  const isCodec = typeof source === 'object' && source !== null && WORKINGS in source && 'encode' in source;
  return isCodec ? (source as WorkingCodec) : buildCodec(source, options);
}
