import assert from 'node:assert/strict';
import avsc from 'avsc';
import { createCodec, parseSchema } from 'avrolve';
import { readContainer, encodeContainer } from 'avrolve/container';
import { seeded } from '../test/support/random.js';
import { prepare } from './cases.mjs';
import { printTable, race, raceJobs, speedUps } from './race.mjs';
import { workloads } from './workloads.mjs';

const MODES = ['copy', 'buffer', 'view'];

function bytesModes() {
  const fields = [
    { name: 'id', type: 'int' },
    { name: 'payload', type: 'bytes' },
  ];
  const schema = { type: 'record', name: 'Packet', fields };
  const type = avsc.Type.forSchema(schema);
  const batches = [
    ['16', 16, 16],
    ['65-128', 65, 128],
    ['200-500', 200, 500],
  ].map(([label, least, most]) => {
    const r = seeded(1);
    const packet = (_, id) => type.toBuffer({ id, payload: Buffer.alloc(r.int(least, most), id) });
    return [`bytes, ${label}`, Array.from({ length: 500 }, packet)];
  });
  const rows = Object.fromEntries(batches.map(([label]) => [label, []]));
  // `copy` goes last and alone, or the others would pay for freeing its many buffers.
  for (const mode of MODES.toReversed()) {
    const codec = createCodec(schema, { bytes: mode });
    for (const [label, messages] of batches) {
      assert(messages.every((bytes) => bytes.equals(codec.encode(codec.decode(bytes)))));
      const contestants = [codec.decode, (b) => type.fromBuffer(b)].map((run) => [run, messages]);
      rows[label].unshift(...speedUps(race(contestants)));
    }
  }
  printTable('Decoding bytes, by the option: speed against avsc', MODES, rows, { mean: false });
}

function repeatedFrom(cases) {
  const rows = {};
  for (const { name, schema, codec } of cases) {
    const repeated = Array(20).fill(schema);
    assert.equal(codec.from(schema), codec.from(parseSchema(schema)));
    rows[name] = speedUps(
      race([
        [(writer) => codec.from(writer), repeated],
        [(writer) => codec.from(parseSchema(writer, { strict: false })), repeated],
      ]),
    );
  }
  printTable('from(object), repeated: speed against parsing the object each time', ['speed'], rows);
}

async function smallFiles(cases) {
  const rows = {};
  for (const { name, schema, ours, codec, messages } of cases) {
    const write = (doc) => encodeContainer({ ...schema, doc }, [ours[0]]);
    const alike = Array(100).fill(await write('file 000'));
    // More headers than are remembered.
    const unlike = await Promise.all(alike.map((_, i) => write(`file ${100 + i}`)));
    assert.deepEqual(await (await readContainer(alike[0])).toArray(), [codec.decode(messages[0])]);
    const readAll = (files, options) => async () => {
      for (const file of files) await (await readContainer(file, options)).toArray();
    };
    rows[`small files, ${name}`] = [];
    for (const options of [{}, { reader: schema }]) {
      const times = await raceJobs([readAll(alike, options), readAll(unlike, options)], 7);
      rows[`small files, ${name}`].push(...speedUps(times));
    }
  }
  printTable('Files of one record: speed with one header against a new one each', ['plain', 'reader'], rows, {
    mean: false,
  });
}

export async function costs() {
  const cases = workloads(1, 10).map((workload) => prepare(workload));
  bytesModes();
  repeatedFrom(cases);
  await smallFiles(cases.filter(({ name }) => name === 'order' || name === 'envelope'));
}
