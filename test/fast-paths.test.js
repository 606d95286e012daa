// Short cuts change with length, size and position. Each is checked here against the platform's own plain way.
import { BinaryWriter, createCodec } from 'avrolve';
import { expect, test } from 'vitest';
import { array, failure, hex, map, optional, record } from './support/helpers.js';
import { seeded } from './support/random.js';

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
  for (const length of [1, 2, 3, 4, 5, 9, 16, 17, 21, 37, 64, 65, 130, 500]) {
    for (const before of [[], ['some text that opens a window']]) {
      const intact = codec.encode({ before, text: textOf(r, length, ['a']) });
      for (let at = intact.length - length; at < intact.length; at += length > 70 ? 7 : 1) {
        for (const { decode } of [codec, dropping])
          expect(failure(() => decode(intact.with(at, 0x80))).code).toBe('INVALID_UTF8');
      }
    }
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
  for (const length of [1, 4095, 4096, 4097]) {
    for (const [type, first] of Object.entries({ double: 0.25, float: 0.25, long: 2 ** 40, int: 1 })) {
      const codec = createCodec(array(type));
      const items = Array.from({ length }, (_, i) => first + i);
      expect(codec.decode(codec.encode(items))).toStrictEqual(items);
    }
  }
});
