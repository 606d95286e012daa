import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseIdl } from 'avrolve/idl';
import { loadSchema, loadSchemas } from 'avrolve/node';
import { generateTypes, inferSchema, lintSchema, randomValue } from 'avrolve/tools';
import { failing, record, times, wide } from './inputs.mjs';

/** A row whose job gives what `run` makes of the input, which must be truthy. */
const row = (size, make, run) => [
  size,
  (n) =>
    (
      (input) => () =>
        assert.ok(run(input, n))
    )(make(n)),
];
const lines = (n, make) => times(n, make).join('\n');
const holder = (name, type) => record(name, [{ name: 'a', type }]);
const records = (n) => lines(n, (i) => `/** Doc. */ @a(1) record R${i} { int a = 1; } // Note.`);
const hasTypes = (text, n) => parseIdl(text, { readImport: (name) => `fixed ${name}(1);` }).types.length === n;

function folder(n) {
  const path = mkdtempSync(join(tmpdir(), 'avrolve-'));
  folders.push(path);
  for (let i = 0; i < n; i++) writeFileSync(join(path, `${i}.avsc`), JSON.stringify(holder(`R${i}`, i ? 'R0' : 'int')));
  return path;
}
const folders = [];
process.on('exit', () => folders.forEach((path) => rmSync(path, { recursive: true })));

export const rows = {
  'parseIdl: types, comments, annotations': row(40, records, hasTypes),
  'parseIdl: imports': row(50, (n) => lines(n, (i) => `import idl "F${i}";`), hasTypes),
  'parseIdl: messages': row(40, (n) => `protocol P { ${lines(n, (i) => `int m${i}(int a);`)} }`, typesOf),
  'parseIdl: depth': row(
    25,
    (n) => `record R { ${lines(10, (i) => `${'map<'.repeat(n)}int${'>'.repeat(n)} f${i};`)} }`,
    typesOf,
  ),
  'parseIdl: an error at the end': [
    40,
    (n) => ((text) => failing(() => typesOf(text)))(`${records(n)}\nrecord Z { R a; }`),
  ],
  'loadSchema: files': row(20, folder, (path) => loadSchema(join(path, '1.avsc')).name === 'R1'),
  'loadSchemas: files': row(20, folder, (path, n) => loadSchemas(path).size === n),
  'generateTypes: schemas': row(
    25,
    (n) => times(n, (i) => holder(`n${i}.R`, 'int')),
    (list) => generateTypes(list),
  ),
  'generateTypes: branches': row(
    25,
    (n) =>
      holder(
        'U',
        times(n, (i) => holder(`R${i}`, 'int')),
      ),
    (schema) => generateTypes(schema),
  ),
  'randomValue: fixed size': row(
    1e6 - 1,
    (size) => ({ type: 'fixed', name: 'F', size }),
    (schema, n) => randomValue(schema).length === n,
  ),
  'randomValue: fields': row(
    50,
    (n) => wide(n, ['null', 'int']),
    (schema) => randomValue(schema, { seed: 1 }),
  ),
  'inferSchema: keys': row(
    500,
    (n) => times(n, (i) => ({ [`k${i}`]: i })),
    (samples) => inferSchema(samples),
  ),
  'inferSchema: shapes of one name': row(
    1000,
    (n) => [Object.fromEntries(times(n, (i) => [`k${i}`, { a: { b: 1 } }]))],
    (samples) => inferSchema(samples),
  ),
  'lintSchema: findings': row(
    80,
    (n) => wide(n, { type: 'int', logicalType: 'uuid' }),
    (schema, n) => lintSchema(schema).length === n,
  ),
};

function typesOf(text) {
  return parseIdl(text).types;
}
