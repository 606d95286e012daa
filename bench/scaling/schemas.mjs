import assert from 'node:assert/strict';
import {
  canonicalForm,
  checkCompatibility,
  checkHistory,
  createCodec,
  fingerprint,
  parseSchema,
  SchemaStore,
  stringifySchema,
} from 'avrolve';
import { array, failing, record, times, wide } from './inputs.mjs';

const field = (name, type = 'int', more) => ({ name, type, ...more });
const deep = (n, leaf = 'int') =>
  times(n, (i) => i).reduce((type, i) => record(`R${i}`, [field('a', type), field('b')]), leaf);
const symbols = (n, prefix = 'S') => ({ type: 'enum', name: 'E', symbols: times(n, (i) => prefix + i) });
const branches = (n, name = (i) => `R${i}`) => times(n, (i) => record(name(i), [field('id'), field(`f${i}`)]));
const versions = (n, namespace) => branches(n, (i) => `${namespace}${i}.Value`);
const wrappers = (n, namespace) => times(n, (i) => record(`${namespace}${i}.Value`, [field('v', record(`T${i}`, []))]));
const defaulted = (items, json) => record('T', [field('x', array(items), { default: json })]);

/** `make` builds the input, and `job` gives something true if all went as it should. */
const row = (size, make, job) => [
  size,
  (n) => {
    const input = make(n);
    return () => assert.ok(job(input));
  },
];
const refused = (size, make, job) => [
  size,
  (n) => {
    const input = make(n);
    return failing(() => job(input));
  },
];
const check = (size, compatible, make) =>
  row(size, make, ([writer, reader]) => checkCompatibility({ writer, reader }).compatible === compatible);
const repeated = (job) => (input) => times(20, () => job(input));
const from = ([writer, reader]) => createCodec(reader).from(writer);

export const rows = {
  'parseSchema: fields': row(400, (n) => JSON.stringify(wide(n)), parseSchema),
  'parseSchema: depth': row(20, deep, repeated(parseSchema)),
  'parseSchema: branches': row(150, branches, parseSchema),
  'parseSchema: symbols': row(3000, symbols, parseSchema),
  'parseSchema: references': row(100, branches, (references) =>
    parseSchema(
      references.map(({ name }) => name),
      { references },
    ),
  ),
  'parseSchema: unknown name': refused(100, (n) => JSON.stringify([...branches(n), 'Rx']), parseSchema),
  'parseSchema: default of empty records': row(
    150,
    (n) =>
      defaulted(
        wide(n, 'null', { default: null }),
        times(10 * n, () => ({})),
      ),
    parseSchema,
  ),
  'parseSchema: default by branches': row(
    100,
    (n) =>
      defaulted(
        branches(n),
        times(n, (i) => ({ id: 1, [`f${i}`]: 1 })),
      ),
    parseSchema,
  ),
  'parseSchema: wrong default': refused(
    1000,
    (n) =>
      defaulted(
        symbols(n),
        times(n + 1, (i) => `S${i}`),
      ),
    parseSchema,
  ),
  'stringifySchema: fields': row(200, wide, stringifySchema),
  'stringifySchema: depth': row(15, deep, repeated(stringifySchema)),
  'canonicalForm: depth': row(20, deep, repeated(canonicalForm)),
  'fingerprint: branches': row(100, branches, fingerprint),
  'SchemaStore: schemas': row(60, branches, (schemas) => new SchemaStore(schemas)),
  'SchemaStore: fields': row(
    150,
    (n) => [wide(n), wide(n)],
    (schemas) => new SchemaStore(schemas),
  ),
  'from: fields': row(150, (n) => [wide(n), wide(n, 'long')], from),
  'from: missing fields': refused(150, (n) => [wide(n), wide(n, 'int', { prefix: 'g' })], from),
  'pick: paths': row(150, wide, (schema) => createCodec(schema).pick(schema.fields.map(({ name }) => name))),
  'branchAt: branches': row(
    50,
    (n) => record('T', [field('u', branches(n))]),
    (schema) => createCodec(schema).branchAt('u')(Uint8Array.of(0, 0, 0)),
  ),
  'checkCompatibility: one short name': check(50, true, (n) => [versions(n, 'a'), versions(n, 'b')]),
  'checkCompatibility: one short name and field': check(50, true, (n) => [wrappers(n, 'a'), wrappers(n, 'b')]),
  'checkCompatibility: missing branches': check(70, false, (n) => [branches(n), branches(n, (i) => `Q${i}`)]),
  'checkCompatibility: missing symbols': check(1000, false, (n) => [symbols(n), symbols(n, 'T')]),
  'checkCompatibility: warnings': check(150, true, (n) => [wide(n), wide(n, 'float')]),
  'checkCompatibility: default of empty records': check(100, true, (n) => [
    record('T', []),
    defaulted(
      wide(n, 'int', { default: 0 }),
      times(10 * n, () => ({})),
    ),
  ]),
  'checkCompatibility: depth': row(
    15,
    (n) => ({ writer: deep(n), reader: deep(n, 'string') }),
    repeated(checkCompatibility),
  ),
  'checkHistory: versions': row(
    40,
    (n) => times(n, () => wide(5)),
    (all) => checkHistory(all, { level: 'full-transitive' }).compatible,
  ),
};
