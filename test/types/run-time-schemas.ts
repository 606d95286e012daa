// Types that describe any schema are recursive. They must give `unknown`, not an endless instantiation.
import type avsc from 'avsc';
import { createCodec, type Schema } from 'avrolve';
import { encodeContainer, readContainer } from 'avrolve/container';
import { parseIdl } from 'avrolve/idl';
import { createSerde, MemoryRegistry } from 'avrolve/registry';
import { createClient } from 'avrolve/rpc';
import { inferSchema, randomValue } from 'avrolve/tools';
import { expectTypeOf } from 'vitest';

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

declare const bytes: Uint8Array;
declare const json: Json;
declare const list: Json[];
declare const parsed: Schema;
declare const theirs: avsc.Schema;
declare const theirRecord: avsc.schema.RecordType;
const idl = parseIdl('');

expectTypeOf(createCodec(json).decode(bytes)).toBeUnknown();
expectTypeOf(createCodec(theirs).decode(bytes)).toBeUnknown();
expectTypeOf(createCodec(idl.schema).decode(bytes)).toBeUnknown();
expectTypeOf(createCodec(idl.types[0], { references: idl.types }).decode(bytes)).toBeUnknown();
expectTypeOf(createCodec(inferSchema([])).decode(bytes)).toBeUnknown();
expectTypeOf(createCodec(theirRecord).decode(bytes)).toEqualTypeOf<Record<string, unknown>>();
expectTypeOf(createCodec('int', { references: [theirs, theirRecord, parsed] }).decode(bytes)).toBeNumber();
expectTypeOf(randomValue(theirs)).toBeUnknown();
expectTypeOf(createClient(idl, { url: '' }).call('get')).toEqualTypeOf<Promise<unknown>>();
expectTypeOf(createClient(idl.protocol, { url: '' }).call('get')).toEqualTypeOf<Promise<unknown>>();

createCodec(list).encode(1);
encodeContainer(theirs, [1]);
readContainer(bytes, { reader: theirRecord });
createSerde({ registry: new MemoryRegistry(), codec: theirs }).serialize('topic', 1);
