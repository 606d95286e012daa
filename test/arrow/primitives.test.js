import { tableFromIPC } from 'apache-arrow';
import { createCodec } from 'avrolve';
import { messagesToArrow } from 'avrolve/arrow';
import { encodeContainer } from 'avrolve/container';
import { expect, test } from 'vitest';
import { toTable } from '../support/arrow.js';
import { failure, fixed, record } from '../support/helpers.js';

const around = (bits) =>
  Array.from({ length: bits }, (_, i) => 1n << BigInt(i)).flatMap((power) => [power - 1n, -power]);
const VALUES = {
  int: around(32).map(Number),
  long: around(64),
  float: [0, -0, NaN, -Infinity, 1.5],
  double: [0, -0, NaN, Infinity, 1e-310, -1.5],
  boolean: [true, false],
  string: Array.from({ length: 300 }, (_, i) => 'x'.repeat(i)).flatMap((text) => [text, `${text}é`]),
};

// The bytes after the value must neither be read into it nor fail its checks.
const padded = (union) => createCodec(record('R', { value: union, after: 'string' }), { longs: 'bigint' });
const after = 'é'.repeat(20);

test.each(Object.entries(VALUES))('a nullable %s of every size, with null first or last', (type, some) => {
  const values = some.flatMap((value) => [value, null]);
  for (const codec of [padded(['null', type]), padded([type, 'null'])]) {
    const messages = values.map((value) => codec.encode({ value, after }));
    const table = tableFromIPC(messagesToArrow(codec, messages));
    expect([...table.getChild('value')]).toEqual(values);
    expect(new Set(table.getChild('after'))).toEqual(new Set([after]));
  }
});

test.each([
  ['boolean', [2, 2]],
  ['boolean', [4, 1]],
  ['int', [2, 255, 255, 255, 255, 127]],
  ['long', [2, ...Array(9).fill(255), 2]],
  ['long', [2, ...Array(10).fill(128), 0]],
  ['string', [2, 2, 200]],
  ['string', [2, 1]],
])('a damaged nullable %s fails as it does in a row: %j', (type, start) => {
  const codec = padded(['null', type]);
  const sound = codec.encode({ value: null, after });
  const damaged = Uint8Array.of(...start, ...sound.subarray(1));
  const { code, path } = failure(() => codec.decode(damaged));
  expect(failure(() => messagesToArrow(codec, [...Array(50).fill(sound), damaged]))).toMatchObject({ code, path });
});

test.each(Object.entries(VALUES))('a %s of every size, as the last bytes of its input', async (type, values) => {
  const codec = createCodec(type, { longs: 'bigint' });
  const tables = [
    tableFromIPC(messagesToArrow(codec, values.map(codec.encode))),
    await toTable(await encodeContainer(codec, values, { blockSize: 1 })),
  ];
  for (const table of tables) expect([...table.getChild('value')]).toEqual(values);
});

test('text keeps its bytes where, with those after it, they spell a NaN', () => {
  const codec = createCodec(record('R', { value: 'string', after: fixed('F', 8) }));
  const values = Array.from({ length: 32 }, (_, i) => 'abcdefghijklmnopqrstuvwxyz012345'.slice(0, i));
  for (const pair of [
    [0xf1, 0x7f],
    [0xff, 0xff],
  ]) {
    const after = Uint8Array.from({ length: 8 }, (_, i) => pair[i % 2]);
    const messages = values.map((value) => codec.encode({ value, after }));
    expect([...tableFromIPC(messagesToArrow(codec, messages)).getChild('value')]).toEqual(values);
  }
});

test.each([0, 3000, 300_000])(
  'a cut message is not completed from the memory after it, with %i bytes first',
  (size) => {
    const values = { int: 1e6, long: 2 ** 40, float: 1.5, double: 1.5, boolean: true, string: 'abc' };
    for (const [type, value] of Object.entries(values)) {
      for (const last of [type, ['null', type], [type, 'null']]) {
        const codec = createCodec(record('R', { first: fixed('F', size), last }));
        const whole = codec.encode({ first: new Uint8Array(size), last: value });
        const roomy = Buffer.concat([whole, new Uint8Array(100)]);
        for (let end = size; end < whole.length; end++) {
          for (const cut of [roomy.subarray(0, end), new Uint8Array(roomy.subarray(0, end))])
            expect(failure(() => messagesToArrow(codec, [whole, cut])).code).toBe('TRUNCATED');
        }
      }
    }
  },
);
