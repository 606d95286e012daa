import { expected } from '../errors/describe.js';
import { EncodeError, invalidArgument } from '../errors/errors.js';
import { guardStack } from '../errors/limits.js';
import type { ValueWriter } from '../interpret/runners.js';
import { BoundedCache, lazy, memoize } from '../schema/cache.js';
import { parseSchema } from '../schema/parse.js';
import { schemaKey } from '../schema/identity.js';
import { isBytes } from '../schema/text.js';
import type { Schema, SchemaSource } from '../schema/types.js';
import { findProblems, type Finding } from '../values/checker.js';
import { checkOffset } from '../wire/arguments.js';
import type { Codec, Problem } from './api.js';
import { createWriter, quickenJsonPrinter } from './back-end.js';
import { createComparator } from './compare.js';
import { createDecoder, WORKINGS, type DecoderWorkings, type WorkingDecoder } from './decoder.js';
import { byStyle, jsonPrinter } from './json-transcoder.js';
import { encodeMessage, lendMessage } from './messages.js';
import { toSettings, type CodecOptions } from './options.js';
import { SchemaStore } from './schema-store.js';
import { singleObjectDecoder, singleObjectHeader } from './single-object.js';

const MAX_CACHED_WRITERS = 256;

export type WorkingCodec = Omit<Codec, 'from'> & {
  from(writer: SchemaSource): WorkingDecoder;
  readonly [WORKINGS]: DecoderWorkings & { readonly writer: ValueWriter };
};

function toStore({ writers, references, limits }: CodecOptions): SchemaStore | undefined {
  if (Array.isArray(writers)) return new SchemaStore(writers, { references, limits });
  if (writers === undefined || typeof (writers as SchemaStore | null)?.get === 'function')
    return writers as SchemaStore;
  throw invalidArgument(expected('an array or a SchemaStore for writers', writers));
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
    const reason = `the value takes ${bytes.length} bytes, but the target has ${target.length - offset}`;
    throw new EncodeError('TARGET_TOO_SMALL', reason, { offset });
  }
  target.set(bytes, offset);
  return offset + bytes.length;
}

export function buildCodec(source: SchemaSource, options: CodecOptions = {}): WorkingCodec {
  const settings = toSettings(options);
  const schema = parseSchema(source, { references: options.references, limits: options.limits });
  const decoder = createDecoder(schema, schema, settings, true);
  const writer = createWriter(schema, settings);
  const from = resolvingDecoders(decoder, options);
  const json = byStyle((style) =>
    quickenJsonPrinter(jsonPrinter(schema, settings, style, writer), schema, settings, style),
  );
  const header = lazy(() => singleObjectHeader(schema));
  const comparator = lazy(() => createComparator(schema, settings));
  const problems = (value: unknown, wanted: number): Finding[] => findProblems(schema, value, settings, wanted);
  const validate = (value: unknown): Problem[] =>
    problems(value, Infinity).map(({ path, reason }) => ({ path, message: reason }));

  return {
    ...decoder,
    encode: (value) => encodeMessage(writer, value),
    encodeInto(value, target, offset = 0) {
      if (!isBytes(target)) throw invalidArgument(expected('a Uint8Array for the target', target));
      checkOffset(offset, target);
      return lendMessage(writer, value, (bytes) => copyInto(target, offset, bytes));
    },
    encodeJson: (value, jsonOptions) => json(jsonOptions)(value),
    encodeSingleObject: (value) => encodeMessage(writer, value, header()),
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
        return issues.length > 0 ? { issues } : { value: lendMessage(writer, value, decoder.decode) };
      },
    },
    [WORKINGS]: { ...decoder[WORKINGS], writer },
  };
}
