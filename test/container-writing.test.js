import { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { stringifySchema } from 'avrolve';
import { createContainerWriter, encodeContainer, readContainer } from 'avrolve/container';
import { expect, test } from 'vitest';
import { join } from './support/container.js';
import { bytes, field, record, rejection } from './support/helpers.js';

const row = record('Row', { id: field('long', { 'field-id': 1, doc: 'key' }), text: 'string' }, { owner: 'me' });
const rows = Array.from({ length: 500 }, (_, id) => ({ id, text: `row number ${id}` }));
const read = async (data) => (await readContainer(data)).toArray();

test.each(['null', 'deflate', 'snappy', 'zstandard'])(
  '%s keeps records, attributes and metadata',
  async (compression) => {
    const metadata = { origin: 'é', ['__proto__']: bytes('00ff') };
    const file = await readContainer(await encodeContainer(row, rows, { compression, metadata, blockSize: 1000 }));
    const batches = [];
    for await (const batch of file.batches()) batches.push(batch);
    expect([batches.length, batches.flat(), file.compression]).toEqual([9, rows, compression]);
    expect(stringifySchema(file.schema)).toBe(stringifySchema(row));
    expect(Object.entries(file.metadata)).toEqual([
      ['origin', bytes('c3a9')],
      ['__proto__', bytes('00ff')],
    ]);
    expect(await read(await encodeContainer(row, [], { compression }))).toEqual([]);
    expect(await read(await encodeContainer('null', [null, null], { compression }))).toEqual([null, null]);
  },
);

test('the level is used, and bad options are refused', async () => {
  const [stored, packed] = await Promise.all(
    [0, 9].map((level) => encodeContainer(row, rows, { compression: 'deflate', level })),
  );
  expect(packed.length).toBeLessThan(stored.length / 2);
  for (const options of [
    { compression: 'deflate', level: 10 },
    { blockSize: 0 },
    { metadata: { 'avro.codec': 'x' } },
    { metadata: { n: 1 } },
  ]) {
    expect((await rejection(encodeContainer(row, rows, options))).code).toBe('INVALID_ARGUMENT');
  }
  expect((await rejection(encodeContainer(row, rows, { compression: 'xz' }))).code).toBe('UNSUPPORTED_COMPRESSION');
});

test('more records without bytes than a reader takes in one block still read', async () => {
  expect(await read(await encodeContainer('null', new Array(1_000_001).fill(null)))).toHaveLength(1_000_001);
});

test('a value that does not fit leaves the file valid and the writer usable', async () => {
  const chunks = [];
  const writer = createContainerWriter((chunk) => chunks.push(chunk), row);
  await writer.write(rows[0]);
  expect((await rejection(writer.write({ id: 1, text: 2 }))).path).toEqual(['text']);
  await writer.flush();
  expect(await read(join(...chunks))).toEqual([rows[0]]);
  await writer.write(rows[1]);
  await writer.close();
  expect(await read(join(...chunks))).toEqual(rows.slice(0, 2));
  expect((await rejection(writer.write(rows[2]))).message).toContain('closed');
  expect((await rejection(encodeContainer(row, [rows[0], {}]))).message).toContain('record 2');
});

test('write waits for a slow sink, and calls that are not awaited keep their order', async () => {
  const chunks = [];
  let open;
  const gate = new Promise((resolve) => (open = resolve));
  const writer = createContainerWriter(
    new WritableStream({ write: (chunk) => gate.then(() => chunks.push(chunk)) }),
    row,
    { blockSize: 1, compression: 'snappy' },
  );
  const first = writer.write(rows[0]).then(() => 'written');
  for (const each of rows.slice(1)) void writer.write(each);
  expect(await Promise.race([first, setImmediate('waiting')])).toBe('waiting');
  open();
  await writer.close();
  expect(await read(join(...chunks))).toEqual(rows);
});

const full = new Error('disk full');

test.each([
  ['a function', () => () => Promise.reject(full)],
  ['a web stream', () => new WritableStream({ write: () => Promise.reject(full) })],
  ['a Node stream', () => new Writable({ write: (_, __, done) => done(full) })],
  ['a Node stream at its end', () => new Writable({ write: (_, __, done) => done(), final: (done) => done(full) })],
])('the error of %s reaches the caller, and stays', async (_, sink) => {
  const writer = createContainerWriter(sink(), row);
  await writer.write(rows[0]);
  await expect(writer.close()).rejects.toBe(full);
  await expect(writer.write(rows[0])).rejects.toBe(full);
});
