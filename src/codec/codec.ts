import { expected } from '../errors/describe.js';
import { EncodeError, invalidArgument } from '../errors/errors.js';
import { guardStack } from '../errors/limits.js';
import { BoundedCache, lazy, memoize } from '../schema/cache.js';
import { parsedSchemaOf } from '../schema/document.js';
import { parseSchema } from '../schema/parse.js';
import { schemaKey } from '../schema/stringify.js';
import { isBytes } from '../schema/text.js';
import type { Schema, SchemaSource } from '../schema/types.js';
import { findProblems, type Finding } from '../values/checker.js';
import { checkOffset } from '../wire/arguments.js';
import type { Codec, Problem } from './api.js';
import { createComparator } from './compare.js';
import { createDecoder, WORKINGS, type DecoderWorkings, type WorkingDecoder } from './decoder.js';
import { styleOf, transcoders } from './json-transcoder.js';
import { toSettings, type CodecOptions } from './options.js';
import { SchemaStore } from './schema-store.js';
import { singleObjectDecoder, singleObjectHeader } from './single-object.js';
import { ValueWriter } from './value-writer.js';

const MAX_CACHED_WRITERS = 256;

export type WorkingCodec = Omit<Codec, 'from'> & {
  from(writer: SchemaSource): WorkingDecoder;
  readonly [WORKINGS]: DecoderWorkings & { readonly writer: ValueWriter };
};

function toStore({ writers, references, limits }: CodecOptions): SchemaStore | undefined {
  if (Array.isArray(writers)) return new SchemaStore(writers, { references, limits });
  if (writers === undefined || typeof (writers as SchemaStore | null)?.get === 'function')
    return writers as SchemaStore;
  throw invalidArgument(expected('an array of schemas or a SchemaStore for writers', writers));
}

/** `from`, cached by what a schema says. Text and parsed Schemas cannot change, so those are also known on sight. */
function resolvingDecoders(own: WorkingDecoder, { references, limits }: CodecOptions): WorkingCodec['from'] {
  const cache = new BoundedCache<string, WorkingDecoder>(MAX_CACHED_WRITERS);
  const byText = new BoundedCache<string, Schema>(MAX_CACHED_WRITERS);
  const keyOf = memoize((schema: Schema) => guardStack(() => schemaKey(schema)));
  const parse = (source: SchemaSource): Schema => parseSchema(source, { references, limits, strict: false });
  return (source) => {
    const writer =
      typeof source === 'string' ? (byText.get(source) ?? byText.set(source, parse(source))) : parse(source);
    const key = keyOf(writer);
    return cache.get(key) ?? cache.set(key, createDecoder(writer, own.schema, own[WORKINGS].settings, false));
  };
}

function copyInto(target: Uint8Array, offset: number, bytes: Uint8Array): number {
  if (bytes.length > target.length - offset) {
    const reason = `the value takes ${bytes.length} bytes, but the target has room for ${target.length - offset}`;
    throw new EncodeError('TARGET_TOO_SMALL', reason, { offset });
  }
  target.set(bytes, offset);
  return offset + bytes.length;
}

export function buildCodec(source: SchemaSource, options: CodecOptions = {}): WorkingCodec {
  const settings = toSettings(options);
  const schema =
    parsedSchemaOf(source) ?? parseSchema(source, { references: options.references, limits: options.limits });
  const decoder = createDecoder(schema, schema, settings, true);
  const writer = new ValueWriter(schema, settings);
  const from = resolvingDecoders(decoder, options);
  const json = transcoders(schema, settings);
  const header = lazy(() => singleObjectHeader(schema));
  const comparator = lazy(() => createComparator(schema, settings));
  const problems = (value: unknown, wanted: number): Finding[] => findProblems(schema, value, settings, wanted);
  const validate = (value: unknown): Problem[] =>
    problems(value, Infinity).map(({ path, reason }) => ({ path, message: reason }));

  return {
    ...decoder,
    encode: (value) => writer.encode(value),
    encodeInto(value, target, offset = 0) {
      if (!isBytes(target)) throw invalidArgument(expected('a Uint8Array to write into', target));
      checkOffset(offset, target);
      return writer.lend(value, (bytes) => copyInto(target, offset, bytes));
    },
    encodeJson(value, jsonOptions) {
      const transcoder = json(styleOf(jsonOptions));
      return writer.lend(value, (bytes) => transcoder.print(bytes));
    },
    encodeSingleObject: (value) => writer.encode(value, header()),
    decodeSingleObject: singleObjectDecoder(decoder, toStore(options), from),
    validate,
    is: (value): value is unknown => problems(value, 1).length === 0,
    compare: (a, b) => comparator()(a, b),
    from,
    '~standard': {
      version: 1,
      vendor: 'avrolve',
      validate(value) {
        const issues = validate(value);
        return issues.length > 0 ? { issues } : { value: writer.lend(value, decoder.decode) };
      },
    },
    [WORKINGS]: { ...decoder[WORKINGS], writer },
  };
}
