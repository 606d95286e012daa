// Short cuts change with length, size and position. Each is checked here against the platform's own plain way.
import { BinaryWriter, createCodec } from 'avrolve';
import { expect, test } from 'vitest';
import { array, bytes, failure, hex, map, optional, record } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const ALPHABETS = ['abc', 'aé', 'aaaaaaaaaaaaaaaaaaaaé', 'жз ', '山川', 'aé山😀\u07ff\u0800\uffff', 'a\ud800'].map(
  (letters) => [...letters],
);
const LENGTHS = [
  ...Array.from({ length: 70 }, (_, i) => i),
  127,
  149,
  150,
  399,
  401,
  1023,
  1025,
  8191,
  8193,
  16384,
  16385,
  70000,
];
const textOf = (r, length, letters) => r.list(length, length, () => r.pick(letters)).join('');

test('text of every length and script, alone and among others', () => {
  const r = seeded(1);
  const [one, many] = [createCodec('string'), createCodec(array('string'))];
  for (const letters of ALPHABETS) {
    const texts = LENGTHS.map((length) => textOf(r, length, letters));
    for (const text of texts) {
      const expected = new BinaryWriter().writeBytes(new TextEncoder().encode(text)).toBytes();
      expect(hex(one.encode(text))).toBe(hex(expected));
      expect(one.decode(expected)).toBe(text.toWellFormed());
      expect(one.decodeJson(one.encodeJson(text))).toBe(text.toWellFormed());
    }
    for (const some of [texts, texts.slice(0, 30)])
      expect(many.decode(many.encode(some))).toEqual(some.map((text) => text.toWellFormed()));
  }
});

test('one bad byte is found wherever it stands, read or skipped', () => {
  const r = seeded(2);
  const schema = record('R', { before: array('string'), text: 'string' });
  const [codec, dropping] = [createCodec(schema), createCodec(record('R', {})).from(schema)];
  for (const length of [...LENGTHS.slice(1, 70), 130, 500]) {
    for (const before of [[], ['some text that opens a window']]) {
      const intact = codec.encode({ before, text: textOf(r, length, ['a']) });
      for (let at = intact.length - length; at < intact.length; at += length > 70 ? 7 : 1) {
        for (const { decode } of [codec, dropping])
          expect(failure(() => decode(intact.with(at, 0x80))).code).toBe('INVALID_UTF8');
      }
    }
  }
});

test('bytes that are nearly Western text decode as the standard decoder has them, or fail as it does', () => {
  const r = seeded(5);
  const pieces = ['c2a0', 'c3bf', 'c380', 'c3', 'c2', 'c1bf', 'c480', 'c37f', 'c3c3', 'a9', 'e282ac', '00', '7f'];
  const schemas = [record('R', { text: 'string' }), record('R', { text: 'string', more: array('int') })];
  const outcomes = new Set();
  for (const schema of schemas) {
    const [codec, lenient] = [createCodec(schema), createCodec(schema, { invalidUtf8: 'replace' })];
    for (let round = 0; round < 3000; round++) {
      const parts = r.list(0, r.pick([8, 30, 300]), () => (r.next() < 0.1 ? r.pick(pieces.slice(0, 3)) : '61'));
      const text = bytes(
        parts.toSpliced(r.pick([0, parts.length, r.int(0, parts.length)]), 0, r.pick(pieces)).join(''),
      );
      const message = new BinaryWriter()
        .writeBytes(text)
        .writeFixed(new Uint8Array(schemas.indexOf(schema)))
        .toBytes();
      const expected = new TextDecoder().decode(text);
      expect(lenient.decode(message).text).toBe(expected);
      outcomes.add(expected.includes('\ufffd'));
      if (expected.includes('\ufffd')) expect(failure(() => codec.decode(message)).code).toBe('INVALID_UTF8');
      else expect(codec.decode(message).text).toBe(expected);
    }
  }
  expect(outcomes.size).toBe(2);
});

test('a value beyond the first 2 GiB of its input', () => {
  const codec = createCodec(record('R', { tags: map('string'), texts: array('string'), weights: array('double') }));
  const value = {
    tags: { region: 'a é in the middle' },
    texts: ['x'.repeat(60), 'an é, off centre'],
    weights: [0.5, 2],
  };
  // Pages that are never written take no memory.
  const input = new Uint8Array(2 ** 31 + 1000);
  for (const offset of [0, 2 ** 31 - 40, 2 ** 31 + 100]) {
    const end = codec.encodeInto(value, input, offset);
    expect(codec.decodeAt(input, offset)).toEqual({ value, offset: end });
  }
});

test('integers on each side of every power of two and of ten', () => {
  const bases = [
    ...Array.from({ length: 64 }, (_, i) => 2n ** BigInt(i)),
    ...Array.from({ length: 19 }, (_, i) => 9n * 10n ** BigInt(i)),
  ];
  const bigints = bases
    .flatMap((base) => [base - 1n, base, -base, -base - 1n, 1n - base])
    .filter((value) => BigInt.asIntN(64, value) === value);
  for (const [type, bits] of [
    ['int', 32],
    ['long', 53],
    ['long', 64],
  ]) {
    const fitting = bigints.filter(
      (value) => BigInt.asIntN(bits, value) === value || (bits === 53 && Number.isSafeInteger(Number(value))),
    );
    const values = fitting.map((value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value));
    const expected = fitting
      .reduce((writer, value) => writer.writeLong(value), new BinaryWriter().writeLong(values.length))
      .writeInt(0)
      .toBytes();
    for (const codec of [createCodec(array(type)), createCodec(array(record('R', { n: type })))]) {
      const given = codec.schema.items.type === 'record' ? values.map((n) => ({ n })) : values;
      expect(hex(codec.encode(given))).toBe(hex(expected));
      expect(codec.decode(expected)).toEqual(given);
      expect(codec.encodeJson(given).match(/-?\d+/g)).toEqual(fitting.map(String));
      expect(codec.decodeJson(codec.encodeJson(given))).toEqual(given);
    }
  }
});

test('doubles in JSON have the digits that String gives them', () => {
  const r = seeded(3);
  const codec = createCodec('double');
  for (let i = 0; i < 5000; i++) {
    const value = Number(((r.next() - 0.5) * 10 ** r.int(-8, 22)).toPrecision(r.int(1, 17)));
    expect(codec.encodeJson(value)).toBe(String(value));
    expect(codec.decodeJson(String(value))).toBe(value);
  }
});

test('maps with few keys, many keys and keys that come again', () => {
  const r = seeded(4);
  const codec = createCodec(map('int'));
  const keys = r.list(3000, 3000, () => textOf(r, r.int(0, 40), r.pick(ALPHABETS.slice(0, 3))));
  for (let round = 0; round < 300; round++) {
    const value = Object.fromEntries(
      r.list(0, 30, (i) => [r.pick(round % 2 ? keys : ['__proto__', 'Aa', 'BB', ...keys.slice(0, 20)]), i]),
    );
    const decoded = codec.decode(codec.encode(value));
    expect(Object.entries(decoded)).toEqual(Object.entries(value));
    expect(Object.getPrototypeOf(decoded)).toBe(Object.prototype);
  }
});

const entriesAsBytes = (entries) =>
  entries
    .reduce(
      (writer, [key, count]) => writer.writeString(key).writeInt(count),
      entries.length > 0 ? new BinaryWriter().writeInt(entries.length) : new BinaryWriter(),
    )
    .writeInt(0)
    .toBytes();

test('a key that comes again is not mistaken for one that differs in a character, or in length', () => {
  const codec = createCodec(map('int'));
  for (let length = 0; length <= 34; length++) {
    const same = 'k'.repeat(length);
    const others = [...same].flatMap((_, at) => ['x', 'é'].map((other) => [...same].with(at, other).join('')));
    for (const key of others.flatMap((other) => [same, same, same, other, other, other])) {
      expect(hex(codec.encode({ [key]: 1 }))).toBe(hex(entriesAsBytes([[key, 1]])));
      expect(Object.keys(codec.decode(entriesAsBytes([[key, 1]])))).toEqual([key]);
    }
  }
});

test('a key that one codec repaired is still an error for another', () => {
  const message = bytes('02 0a 6162ff6364 00 00');
  const lenient = createCodec(map('int'), { invalidUtf8: 'replace' });
  for (let i = 0; i < 3; i++) expect(lenient.decode(message)).toEqual({ 'ab\ufffdcd': 0 });
  expect(failure(() => createCodec(map('int')).decode(message)).code).toBe('INVALID_UTF8');
});

test('maps of each size at which a count or a dictionary grows, after a small map and after a large one', () => {
  const codec = createCodec(map('int'));
  for (const size of [0, 1, 10, 11, 21, 22, 63, 64, 170, 171, 8191, 8192, 20_000]) {
    const entries = Array.from({ length: size }, (_, i) => [i === 5 ? 'spare' : `key${i}`, i]);
    const value = Object.fromEntries(entries);
    codec.encode({});
    for (const given of [value, value, new Map(entries)])
      expect(hex(codec.encode(given))).toBe(hex(entriesAsBytes(entries)));
    expect(Object.entries(codec.decode(entriesAsBytes(entries)))).toEqual(entries);
  }
});

test('a map leaves out what it inherits', () => {
  const value = Object.assign(Object.create({ inherited: 1 }), { own: 2 });
  expect(hex(createCodec(map('int')).encode(value))).toBe(hex(entriesAsBytes([['own', 2]])));
});

test('a message is the same wherever in it the output has to grow', () => {
  const schema = record('R', {
    padding: 'bytes',
    tags: map('string'),
    n: 'long',
    x: 'double',
    flags: array('boolean'),
  });
  const [codec, plain] = [createCodec(schema), createCodec(schema, { compile: false })];
  for (let size = 65_536 - 250; size < 65_536; size++) {
    const tags = { [`clé${size}`]: 'v'.repeat(40), other: 'é', last: '' };
    const value = { padding: new Uint8Array(size), tags, n: 2 ** 50, x: 0.5, flags: Array(70).fill(true) };
    // An output this large is not kept, so the next message starts a new one.
    codec.encode({ ...value, tags: {}, padding: new Uint8Array(2 ** 20) });
    const [grown, again, expected] = [codec, codec, plain].map(({ encode }) => hex(encode(value).subarray(size)));
    expect([grown, again]).toEqual([expected, expected]);
  }
});

test.each([49, 130, 1100])('a record of %i fields is a plain object in the reader’s order', (count) => {
  for (const first of ['a', '__proto__']) {
    const names = [first, ...Array.from({ length: count - 1 }, (_, i) => `f${i}`)];
    const schemaOf = (list, more) => [
      record('Wide', { ...Object.fromEntries(list.map((name) => [name, 'int'])), ...more }),
      record('Other', {}),
    ];
    const writer = createCodec(schemaOf([...names, 'dropped']));
    const decoder = createCodec(schemaOf(names.toReversed(), { added: optional('int') })).from(writer);
    const value = Object.fromEntries([['$type', 'Wide'], ['dropped', 0], ...names.map((name, i) => [name, i])]);
    for (const decoded of [decoder.decode(writer.encode(value)), decoder.decodeJson(writer.encodeJson(value))]) {
      expect(Object.entries(decoded)).toEqual([
        ['$type', 'Wide'],
        ...names.map((name, i) => [name, i]).reverse(),
        ['added', null],
      ]);
      expect(Object.getPrototypeOf(decoded)).toBe(Object.prototype);
    }
  }
});

test('records of any width are plain objects, whatever their fields are called', () => {
  for (const width of [1, 7, 128, 1000]) {
    for (const first of ['plain', 'constructor', '__proto__']) {
      const names = [first, ...Array.from({ length: width }, (_, i) => `f${i}`)];
      const codec = createCodec({ type: 'record', name: 'R', fields: names.map((name) => ({ name, type: 'int' })) });
      const entries = names.map((name, i) => [name, i]);
      const decoded = codec.decode(codec.encode(Object.fromEntries(entries)));
      expect(Object.entries(decoded)).toEqual(entries);
      expect(Object.getPrototypeOf(decoded)).toBe(Object.prototype);
    }
  }
});

test('arrays of numbers hold their own items and no others, at any length', () => {
  for (const length of [1, 6, 4095, 4096, 4097]) {
    for (const [type, first] of Object.entries({ double: 0.25, float: 0.25, long: 2 ** 40, int: 1 })) {
      const codec = createCodec(array(type));
      const items = Array.from({ length }, (_, i) => first + i);
      expect(codec.decode(codec.encode(items))).toStrictEqual(items);
    }
  }
});
