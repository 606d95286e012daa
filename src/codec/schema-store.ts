import { toHex } from '../errors/describe.js';
import { SchemaError } from '../errors/errors.js';
import { differInMeaning } from '../resolve/meaning.js';
import { crc64Fingerprint } from '../schema/crc64.js';
import { parseSchema, type ParseOptions } from '../schema/parse.js';
import type { Schema, SchemaSource } from '../schema/types.js';

/** Fingerprints leave logical types out, so two schemas can share one and still give the same bytes other meanings. */
export function checkSameMeaning(a: Schema, b: Schema, fingerprint: string): void {
  if (differInMeaning(a, b)) {
    const reason = `two schemas with other logical types have the fingerprint ${fingerprint}; rename a field`;
    throw new SchemaError('AMBIGUOUS_FINGERPRINT', reason);
  }
}

/** Writers' schemas by fingerprint, for single-object messages. Codecs see schemas that are added later too. */
export class SchemaStore {
  readonly #schemas = new Map<string, Schema>();
  readonly #options: ParseOptions;

  constructor(schemas: Iterable<SchemaSource> = [], options: Omit<ParseOptions, 'strict'> = {}) {
    this.#options = { ...options, strict: false };
    for (const schema of schemas) this.add(schema);
  }

  /** Adds a schema, parsed leniently, and gives its CRC-64-AVRO fingerprint. */
  add(source: SchemaSource): Uint8Array {
    const schema = parseSchema(source, this.#options);
    const fingerprint = crc64Fingerprint(schema);
    const key = toHex(fingerprint);
    const known = this.#schemas.get(key);
    if (known) checkSameMeaning(known, schema, key);
    else this.#schemas.set(key, schema);
    return fingerprint;
  }

  /** By the 8 bytes as they stand in a message, or by their hex. */
  get(fingerprint: Uint8Array | string): Schema | undefined {
    return this.#schemas.get(typeof fingerprint === 'string' ? fingerprint.toLowerCase() : toHex(fingerprint));
  }
}
