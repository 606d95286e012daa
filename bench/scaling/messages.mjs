import assert from 'node:assert/strict';
import { BinaryReader, BinaryWriter, createCodec } from 'avrolve';
import { workloads } from '../workloads.mjs';
import { array, failing, record, times } from './inputs.mjs';

const PLAIN = { style: 'plain' };
const order = workloads().find(({ name }) => name === 'order');

/** Each call of a Codec, as a job for a value. */
const CALLS = {
  encode: (codec, value) => () => codec.encode(value),
  decode:
    (codec, value, bytes = codec.encode(value)) =>
    () =>
      codec.decode(bytes),
  decodeWithBranches:
    (codec, value, bytes = codec.encode(value)) =>
    () =>
      codec.decodeWithBranches(bytes),
  decodeSingleObject:
    (codec, value, bytes = codec.encodeSingleObject(value)) =>
    () =>
      codec.decodeSingleObject(bytes),
  encodeJson: (codec, value) => () => codec.encodeJson(value),
  decodeJson:
    (codec, value, text = codec.encodeJson(value)) =>
    () =>
      codec.decodeJson(text),
  'plain encodeJson': (codec, value) => () => codec.encodeJson(value, PLAIN),
  'plain decodeJson':
    (codec, value, text = codec.encodeJson(value, PLAIN)) =>
    () =>
      codec.decodeJson(text, PLAIN),
  is: (codec, value) => () => assert(codec.is(value)),
  validate: (codec, value) => () => assert.equal(codec.validate(value).length, 0),
};

let serial = 0;
// A new name each time keeps the engine's cache of compiled source out of it.
const anew = (schema, options) =>
  createCodec(
    record(`Root${serial++}`, [
      { name: `v${serial}`, type: 'null', default: null },
      { name: 'v', type: schema },
    ]),
    options,
  );

const link = record('Link', [
  { name: 'text', type: 'string' },
  { name: 'next', type: ['null', 'Link'] },
]);
const chain = (depth, last = 'end') =>
  times(depth, () => 'x'.repeat(200)).reduce((next, text) => ({ text, next }), { text: last, next: null });
const enumOf = (name, symbols) => ({ type: 'enum', name, symbols });
const kinds = (n) =>
  times(n, (i) =>
    record(`K${i}`, [
      { name: 'id', type: 'int' },
      { name: `f${i}`, type: 'int', default: 0 },
    ]),
  );

/** Along each dimension: the size, the schema and value of a size, and the calls to try. */
const SHAPES = {
  items: [100, (n) => [array(order.schema), order.values.slice(0, n)], Object.keys(CALLS)],
  width: [
    150,
    (n) => [
      record(
        'Wide',
        times(n, (i) => ({ name: `f${i}`, type: ['null', 'string'] })),
      ),
      Object.fromEntries(times(n, (i) => [`f${i}`, 'x'])),
    ],
    ['encode', 'decode', 'decodeJson', 'plain encodeJson', 'is'],
  ],
  depth: [
    40,
    (n) => [array(link), times(20, () => chain(n))],
    ['encode', 'decode', 'plain encodeJson', 'plain decodeJson', 'validate'],
  ],
  keys: [
    2000,
    (n) => [{ type: 'map', values: 'int' }, Object.fromEntries(times(n, (i) => [`key${i}`, i]))],
    ['encode', 'decode', 'decodeJson'],
  ],
  symbols: [
    500,
    (n) => [
      array([
        enumOf(
          'E',
          times(n, (i) => `SYMBOL_${i}`),
        ),
        'string',
      ]),
      times(n, (i) => `text ${i}`),
    ],
    ['encode', 'plain encodeJson', 'plain decodeJson'],
  ],
  'enum branches': [
    100,
    (n) => [array(times(n, (i) => enumOf(`E${i}`, [`S${i}`]))), times(n, (i) => `S${i}`)],
    ['encode', 'plain encodeJson', 'is'],
  ],
  'fixed branches': [
    100,
    (n) => [
      array(times(n, (i) => ({ type: 'fixed', name: `F${i}`, size: 1 + (i % 9) }))),
      times(n, () => new Uint8Array(9)),
    ],
    ['encode', 'plain decodeJson'],
  ],
  'record branches': [
    60,
    (n) => [array(kinds(n)), times(n, (i) => ({ id: i, [`f${i}`]: 1 }))],
    ['encode', 'decode', 'plain encodeJson', 'validate'],
  ],
};

export const rows = {};
for (const [shape, [size, make, calls]] of Object.entries(SHAPES)) {
  for (const call of calls) {
    const prepare = (n) => {
      const [schema, v] = make(n);
      return CALLS[call](anew(schema), { v });
    };
    rows[`${call}: ${shape}`] = [size, prepare];
  }
}

const ints = createCodec(array(record('R', [{ name: 'a', type: 'int' }])));
const intsOf = (n, last) => [...times(n, (a) => ({ a })), { a: last }];
const withText = (text, use) => failing(() => use(text));
// Written out in full, this would double with each type.
const nullable = (i, name) => ({ name, type: i ? ['null', `T${i - 1}`] : 'int' });

Object.assign(rows, {
  'compile: reused types': [
    20,
    (n) => {
      const codec = anew(
        record(
          'R',
          times(n, (i) => ({ name: `f${i}`, type: ['null', record(`T${i}`, [nullable(i, 'a'), nullable(i, 'b')])] })),
        ),
      );
      return () => times(2, () => codec.decode(new Uint8Array(n)));
    },
  ],
  'compare: items': [
    10_000,
    (n, bytes = ints.encode(intsOf(n, 1))) =>
      () =>
        assert.equal(ints.compare(bytes, bytes), 0),
  ],
  'BinaryWriter, BinaryReader: items': [
    10_000,
    (n) => () => {
      const reader = new BinaryReader(
        times(n, String)
          .reduce((writer, text) => writer.writeString(text), new BinaryWriter())
          .toBytes(),
      );
      while (reader.remaining > 0) reader.readString();
    },
  ],
  'decode fails: items': [10_000, (n) => withText(ints.encode(intsOf(n, 1)).subarray(0, -1), ints.decode)],
  'encode fails: items': [5000, (n) => withText(intsOf(n, 'x'), ints.encode)],
  'decodeJson fails: lines': [2000, (n) => withText(JSON.stringify(intsOf(n, 'x'), null, 1), ints.decodeJson)],
  'decodeJson fails: depth': [
    40,
    (n) => {
      const codec = createCodec(array(link));
      return withText(JSON.stringify([...times(20, () => chain(n)), chain(n, 1)]), (text) =>
        codec.decodeJson(text, PLAIN),
      );
    },
  ],
  'validate fails: errors and symbols': [
    90,
    (n) => {
      const [codec, value] = [
        createCodec(
          array(
            enumOf(
              'E',
              times(5 * n, (i) => `SYMBOL_${i}`),
            ),
          ),
        ),
        times(n, (i) => `SYMBOL_X${i}`),
      ];
      return () => assert.equal(codec.validate(value).length, n);
    },
  ],
  'validate fails: errors and branches': [
    90,
    (n) => {
      const [codec, value] = [createCodec(array(kinds(n))), times(n, (i) => (i % 2 ? { $type: `Q${i}` } : i))];
      return () => assert.equal(codec.validate(value).length, n);
    },
  ],
});
