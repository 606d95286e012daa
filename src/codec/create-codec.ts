import type { SchemaSource } from '../schema/types.js';
import type { Codec } from './api.js';
import { buildCodec } from './codec.js';
import type { CodecOptions } from './options.js';

/** The Codec of a schema. */
export function createCodec<Output = unknown, Input = Output>(
  schema: SchemaSource,
  options?: CodecOptions,
): Codec<Output, Input> {
  return buildCodec(schema, options) as unknown as Codec<Output, Input>;
}
