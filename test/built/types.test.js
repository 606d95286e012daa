import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { array, enumOf, fromRoot, optional, record } from '../support/helpers.js';
import { scratchFile, typeCheck } from '../support/typescript.js';

const program = (schema, rest) =>
  `import { createCodec } from 'avrolve';\nconst codec = createCodec(${JSON.stringify(schema)});\nexport const output = codec.decode(new Uint8Array());\n${rest}`;

test('the type tests hold against the built package', () => {
  const files = readdirSync(fromRoot('test/types')).filter((name) => name.endsWith('ts'));
  expect(
    typeCheck(
      files.map((name) => fromRoot(`test/types/${name}`)),
      { exactOptionalPropertyTypes: true },
    ).errors,
  ).toEqual([]);
});

test('hovers show plain objects', () => {
  const schema = record('a.Order', {
    id: 'long',
    note: optional('string'),
    lines: array(record('Line', { kind: enumOf('K', ['A', 'B']) })),
  });
  const { errors, hover } = typeCheck([
    scratchFile('hover.ts', program(schema, 'export const encode = codec.encode;')),
  ]);
  expect(errors).toEqual([]);
  expect(hover('output')).toBe('{ id: number | bigint; note: string | null; lines: { kind: "A" | "B"; }[]; }');
  expect(hover('encode')).toContain(
    '{ id: number | bigint; lines: readonly { kind: "A" | "B"; }[]; note?: string | null | undefined; }',
  );
});

test('200 fields and a 25-way union stay cheap to check', () => {
  const types = ['string', 'long', optional('double'), array('int'), { type: 'long', logicalType: 'timestamp-millis' }];
  const fields = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`f${i}`, types[i % types.length]]));
  const message = Array.from({ length: 25 }, (_, i) => record(`Kind${i}`, { device: 'string', [`only${i}`]: 'int' }));
  const use = `codec.encode(output);\nexport const only = output.message.$type === 'acme.Kind24' ? output.message.only24 : output.f199;`;
  const { errors, hover, instantiations } = typeCheck([
    scratchFile('large.ts', program(record('acme.Wide', { ...fields, message }), use)),
  ]);
  expect(errors).toEqual([]);
  expect(hover('only')).toBe('number | Date');
  // A count, unlike a time, is the same on every machine. The compiler does several hundred thousand a second.
  expect(instantiations).toBeLessThan(300_000);
});

test('the public declarations never say any', () => {
  for (const name of readdirSync(fromRoot('dist')).filter((each) => each.endsWith('.d.ts'))) {
    expect(readFileSync(fromRoot(`dist/${name}`), 'utf8').replace(/\/\*[^]*?\*\//g, '')).not.toMatch(/\bany\b/);
  }
});
