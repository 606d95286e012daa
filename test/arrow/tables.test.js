import { createRequire } from 'node:module';
import { tableFromIPC } from 'apache-arrow';
import { branch, createCodec } from 'avrolve';
import { containerToArrow, messagesToArrow } from 'avrolve/arrow';
import { encodeContainer, readContainer } from 'avrolve/container';
import { createSerde, MemoryRegistry } from 'avrolve/registry';
import { describe, expect, test } from 'vitest';
import { rowsOf, toTable } from '../support/arrow.js';
import {
  array,
  bytes,
  decimal,
  enumOf,
  failure,
  field,
  fixed,
  logical,
  map,
  optional,
  record,
  rejection,
} from '../support/helpers.js';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const item = record('Item', { id: 'int', name: 'string', extra: ['int', 'string', array('long')] });
const items = times(100, (id) => ({ id, name: `item ${id}`, extra: [id, `${id}`, [id]][id % 3] }));
const ids = (table) => [...table.getChild('id')];

test.each([
  ['long', 'Int64'],
  [['string', 'null'], 'Utf8'],
  [array('float'), 'List<Float32>'],
  [map('boolean'), 'Map<{key:Utf8, value:Bool}>'],
  [enumOf('E', ['A']), 'Dictionary<Int32, Utf8>'],
  [fixed('F', 3), 'FixedSizeBinary[3]'],
  [['int', 'bytes', 'null'], 'Union<Int32 | Binary | Null>'],
  [decimal(38, 2), 'Decimal[38e+2]'],
  [decimal(77, 2), 'Utf8'],
  [logical('bytes', 'big-decimal'), 'Utf8'],
  [logical('int', 'date'), 'Date32<DAY>'],
  [logical('long', 'time-micros'), 'Time64<MICROSECOND>'],
  [logical('long', 'timestamp-nanos'), 'Timestamp<NANOSECOND, +00:00>'],
  [logical('long', 'local-timestamp-millis'), 'Timestamp<MILLISECOND>'],
  [logical('string', 'uuid'), 'FixedSizeBinary[16]'],
  [fixed('D', 12, { logicalType: 'duration' }), 'Interval<MONTH_DAY_NANO>'],
  [record('Empty', {}), 'Struct<{}>'],
])('a file of no %j is a valid empty table of %s', async (schema, type) => {
  const {
    numRows,
    schema: { fields },
  } = await toTable(await encodeContainer(schema, []));
  expect([numRows, fields.map((each) => `${each.name}: ${each.type}`)]).toEqual([0, [`value: ${type}`]]);
});

test('a union of more branches than Arrow numbers', () => {
  const codec = createCodec(times(300, (i) => record(`R${i}`, { n: 'int' })));
  const messages = [0, 127, 128, 299].map((n) => codec.encode(branch(`R${n}`, { n })));
  expect(rowsOf(tableFromIPC(messagesToArrow(codec, messages)))).toEqual(
    [0, 127, 128, 299].map((n) => ({ value: { [`R${n}`]: { n } } })),
  );
});

test('a recursive schema suggests fields, which then work', async () => {
  const file = await encodeContainer(record('Link', { id: 'int', next: ['null', 'Link'] }), [
    { id: 1, next: { id: 2, next: null } },
  ]);
  expect(await rejection(toTable(file))).toMatchObject({ path: ['next'], message: expect.stringContaining('fields') });
  expect(rowsOf(await toTable(file, { fields: ['id', 'next.id'] }))).toEqual([{ id: 1, next: { id: 2 } }]);
});

test.each([
  [decimal(2, 0), bytes('64'), 'decimal'],
  [logical('string', 'uuid'), 'other id', 'uuid'],
  [fixed('D', 12, { logicalType: 'duration' }), bytes('00000080 00000000 00000000'), 'duration'],
])('a stored value that %j cannot hold in Arrow names the way out', async (type, stored, name) => {
  const file = await encodeContainer(record('R', { v: type }), [{ v: stored }], { logicalTypes: false });
  expect((await rejection(toTable(file))).message).toMatch(new RegExp(`At v.*in record 1.*\\{ ${name}: false`));
  expect((await toTable(file, { logicalTypes: { [name]: false } })).numRows).toBe(1);
});

describe('container options', () => {
  const write = () => encodeContainer(item, items, { blockSize: 150 });

  test('no batch exceeds batchSize', async () => {
    for (const batchSize of [3, 40]) {
      const table = await toTable(await write(), { batchSize });
      expect([ids(table), table.batches.every(({ numRows }) => numRows <= batchSize)]).toEqual([
        times(100, Number),
        true,
      ]);
    }
    expect((await rejection(toTable(await write(), { batchSize: 0 }))).code).toBe('INVALID_ARGUMENT');
  });

  test('ranges share a file', async () => {
    const file = await write();
    const parts = await Promise.all([{ end: 900 }, { start: 900 }].map((range) => toTable(file, { range })));
    expect([parts.flatMap(ids), parts.every(({ numRows }) => numRows > 0)]).toEqual([times(100, Number), true]);
  });

  test('errors, recovery and replacement are those of rows', async () => {
    const file = Buffer.from(await write());
    file[file.indexOf('item 50')] = 0xff;
    const asRows = async (options) => (await readContainer(file, options)).toArray();
    expect((await rejection(toTable(file))).message).toBe((await rejection(asRows())).message);
    for (const options of [{ recover() {} }, { invalidUtf8: 'replace' }]) {
      for (const batchSize of [2, 1000]) {
        const rows = rowsOf(await toTable(file, { ...options, batchSize }));
        expect(rows.map(({ name, extra }) => [name, `${Object.values(extra)}`])).toEqual(
          (await asRows(options)).map(({ name, extra }) => [name, `${extra}`]),
        );
      }
    }
  });

  test('a character cannot be split between two strings', async () => {
    const file = await encodeContainer(array('bytes'), [[bytes('c3'), bytes('a9'), new Uint8Array(40)]]);
    expect((await rejection(toTable(file, { reader: array('string') }))).code).toBe('INVALID_UTF8');
  });

  test('two readings of one file at once keep their rows apart', async () => {
    const file = await write();
    const tables = await Promise.all([1, 2].map(() => toTable(file, { batchSize: 30 })));
    expect(tables.map(ids)).toEqual([times(100, Number), times(100, Number)]);
  });

  test('a reading that pauses keeps its rows while other tables come and go', async () => {
    const many = times(9000, (i) => ({ ...items[0], id: i }));
    const file = await encodeContainer(item, many);
    await toTable(file);
    const chunks = [];
    for await (const chunk of containerToArrow(file, { batchSize: 5000 })) {
      if (chunks.push(chunk) > 1) messagesToArrow(createCodec('int'), [Uint8Array.of(2)]);
    }
    expect(ids(tableFromIPC(Buffer.concat(chunks)))).toEqual(times(9000, Number));
  });

  test('nulls of a huge type count against the limit', async () => {
    const file = await encodeContainer(array(['null', fixed('F', 2 ** 20)]), [Array(100).fill(null)]);
    expect((await rejection(toTable(file, { limits: { maxEmptyItems: 5000 } }))).code).toBe('LIMIT_EXCEEDED');
  });
});

describe('messages', () => {
  test('an error has the number of its message, and the next call starts clean', () => {
    const codec = createCodec(item);
    const [first, second] = items.map(codec.encode);
    expect(failure(() => messagesToArrow(codec, [first, Uint8Array.of(...second, 0)]))).toMatchObject({
      code: 'TRAILING_BYTES',
      message: expect.stringContaining('in message 2'),
    });
    expect(rowsOf(tableFromIPC(messagesToArrow(codec, [second])))).toEqual([
      { id: 1, name: 'item 1', extra: { string: '1' } },
    ]);
    for (const call of [
      () => messagesToArrow(item, []),
      () => messagesToArrow(codec, first),
      () => messagesToArrow(codec, ['text']),
    ])
      expect(failure(call).code).toBe('INVALID_ARGUMENT');
  });

  test("a Kafka batch with several writers and a tombstone is one table in the reader's schema", async () => {
    const registry = new MemoryRegistry();
    const [v1, v2] = [
      record('R', { id: 'int' }),
      record('R', { id: 'long', kind: field(enumOf('K', ['A', 'B']), { default: 'B' }), note: optional('string') }),
    ];
    const serde = createSerde({ registry, codec: v2 });
    const headers = {};
    const messages = [
      { value: await createSerde({ registry, codec: v1 }).serialize('t', { id: 1 }) },
      { value: null },
      await serde.serialize('t', { id: 3, kind: 'A', note: 'é' }),
      {
        value: await createSerde({ registry, codec: v1, idIn: 'headers' }).serialize('t', { id: 4 }, { headers }),
        headers,
      },
    ];
    expect(rowsOf(tableFromIPC(await messagesToArrow(serde, { topic: 't', messages })))).toEqual([
      { id: 1n, kind: 'B', note: null },
      { id: null, kind: null, note: null },
      { id: 3n, kind: 'A', note: 'é' },
      { id: 4n, kind: 'B', note: null },
    ]);
  });
});

function findPolars() {
  try {
    return createRequire(import.meta.url)('nodejs-polars');
  } catch {
    return undefined;
  }
}

test.skipIf(!findPolars())('Polars reads the stream', async () => {
  const schema = record('R', {
    id: 'int',
    note: optional('string'),
    kind: enumOf('K', ['A', 'B']),
    at: logical('long', 'timestamp-millis'),
    lines: array(record('L', { price: 'double' })),
  });
  const rows = times(20, (id) => ({
    id,
    note: id % 2 ? null : `é${id}`,
    kind: 'AB'[id % 2],
    at: new Date(id),
    lines: times(id % 3, () => ({ price: id / 2 })),
  }));
  const chunks = [];
  for await (const chunk of containerToArrow(await encodeContainer(schema, rows), { batchSize: 7 })) chunks.push(chunk);
  expect(findPolars().readIPCStream(Buffer.concat(chunks)).toRecords()).toEqual(rows);
});
