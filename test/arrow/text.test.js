// Strings are checked a column at a time. What comes of bad ones must still be what comes of them in rows.
import { tableFromIPC } from 'apache-arrow';
import { createCodec } from 'avrolve';
import { messagesToArrow } from 'avrolve/arrow';
import { encodeContainer, readContainer } from 'avrolve/container';
import { expect, test } from 'vitest';
import { expectedRow, rowsOf, STORED, toTable } from '../support/arrow.js';
import { array, failure, map, record, rejection } from '../support/helpers.js';

const codec = createCodec(
  record('R', {
    plain: 'string',
    nullable: ['null', 'string'],
    list: array('string'),
    entries: map('string'),
    either: ['int', 'string', record('Inner', { text: 'string' })],
    flag: 'boolean',
  }),
  STORED,
);
const rows = Array.from({ length: 120 }, (_, i) => ({
  plain: `plain ${i}.`,
  nullable: i % 3 ? { string: `nullable ${i}.${'é'.repeat(i)}` } : null,
  list: [`item ${i}.`, ''],
  entries: { [`key ${i}.`]: `value ${i}.` },
  either: [{ int: i }, { string: `branch ${i}.` }, { Inner: { text: `inner ${i}.` } }][i % 3],
  flag: true,
}));
const PLACES = [
  'plain 70.',
  'nullable 70.',
  'item 70.',
  'key 70.',
  'value 70.',
  'branch 70.',
  'inner 71.',
  'item 119.',
];

function spoil(data, text, byte = 0xff, after = 0) {
  const copy = Buffer.from(data);
  if (copy.includes(text)) copy[copy.indexOf(text) + after] = byte;
  return copy;
}

const asRows = async (file, options) => (await readContainer(file, { ...STORED, ...options })).toArray();
const inArrow = (values) => values.map((value) => expectedRow(codec.schema, value, true));

test.each(PLACES)('a bad byte in "%s" of a file', async (place) => {
  for (const blockSize of [1000, 1e6]) {
    const file = spoil(await encodeContainer(codec, rows, { blockSize }), place);
    for (const batchSize of [7, 1000]) {
      expect((await rejection(toTable(file, { batchSize }))).message).toBe((await rejection(asRows(file))).message);
      for (const options of [{ recover() {} }, { invalidUtf8: 'replace' }])
        expect(rowsOf(await toTable(file, { ...options, batchSize }))).toEqual(inArrow(await asRows(file, options)));
    }
  }
});

test.each(PLACES)('a bad byte in "%s" of a message', (place) => {
  const messages = rows.map((row) => spoil(codec.encode(row), place));
  const index = Number(/\d+/.exec(place));
  const { code, path, offset } = failure(() => codec.decode(messages[index]));
  expect(failure(() => messagesToArrow(codec, messages))).toMatchObject({
    code,
    path,
    offset,
    message: expect.stringContaining(`in message ${index + 1}:`),
  });
  const lenient = createCodec(codec.schema, { ...STORED, invalidUtf8: 'replace' });
  expect(rowsOf(tableFromIPC(messagesToArrow(lenient, messages)))).toEqual(
    inArrow(messages.map((message) => lenient.decode(message))),
  );
});

test('bad text is reported ahead of other damage that comes later', async () => {
  const spoilBoth = (data) => spoil(spoil(data, 'plain 70.'), 'branch 73.', 9, 'branch 73.'.length);
  const file = spoilBoth(await encodeContainer(codec, rows));
  expect((await rejection(asRows(file, { invalidUtf8: 'replace' }))).message).toContain('record 74');
  expect((await rejection(toTable(file))).message).toMatch(/record 71 .*not UTF-8/);
  const messages = rows.map((row) => spoilBoth(codec.encode(row)));
  expect(failure(() => messagesToArrow(codec, messages)).message).toMatch(/message 71: .*not UTF-8/);
});

test('a character cannot be split between two rows, wherever blocks and batches end', async () => {
  const halves = [Buffer.from('é'.repeat(200)), Uint8Array.of(0xc3), new Uint8Array(), Uint8Array.of(0xa9)];
  for (const blockSize of [1, 1e6]) {
    const file = await encodeContainer('bytes', halves, { blockSize });
    for (const batchSize of [1, 2, 100])
      expect((await rejection(toTable(file, { reader: 'string', batchSize }))).code).toBe('INVALID_UTF8');
  }
});
