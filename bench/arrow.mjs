// A whole file into memory: as Arrow, against avsc's rows and, where it is installed, Polars' native reader.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { tableFromIPC } from 'apache-arrow';
import avsc from 'avsc';
import { createCodec } from 'avrolve';
import { containerToArrow, messagesToArrow } from 'avrolve/arrow';
import { encodeContainer } from 'avrolve/container';
import { printTable, race, raceJobs, speedUps } from './race.mjs';
import { workloads } from './workloads.mjs';

function findPolars() {
  try {
    return createRequire(import.meta.url)('nodejs-polars');
  } catch {
    console.log('\nPolars is left out: npm install --no-save nodejs-polars nodejs-polars-linux-x64-gnu');
  }
}

export async function arrow() {
  const polars = findPolars();
  const { changeRow, order } = Object.fromEntries(workloads(1, 5000).map((workload) => [workload.name, workload]));
  const tables = {
    '32 nullable columns': [changeRow.schema.fields[0].type[1], changeRow.values.map(({ after }) => after), 'col0'],
    // Polars does not read maps.
    'orders without their map': [
      { ...order.schema, fields: order.schema.fields.filter(({ name }) => name !== 'tags') },
      order.values,
      'id',
    ],
  };
  const rows = {};
  for (const [name, [schema, distinct, column]] of Object.entries(tables)) {
    const values = Array(20).fill(distinct).flat();
    const file = Buffer.from(await encodeContainer(schema, values));
    const toArrow = async () => {
      const chunks = [];
      for await (const chunk of containerToArrow(file)) chunks.push(chunk);
      return chunks;
    };
    assert.deepEqual(
      [...tableFromIPC(Buffer.concat(await toArrow())).getChild(column)],
      values.map((value) => value[column]),
    );
    const toRows = async () => {
      const all = [];
      await once(
        Readable.from([file])
          .pipe(new avsc.streams.BlockDecoder())
          .on('data', (row) => all.push(row)),
        'end',
      );
      assert.equal(all.length, values.length);
    };
    rows[name] = speedUps(await raceJobs([toArrow, toRows, ...(polars ? [() => polars.readAvro(file)] : [])], 15));
  }
  printTable('100,000 records into Arrow', ["avsc's rows", ...(polars ? ['Polars'] : [])], rows, { mean: false });

  // avsc cannot read the large ids exactly, so the peer is our own decoding into rows.
  const longs = ['id', 'parent', 'nanoseconds'];
  const batches = {
    order,
    'large ids': {
      schema: { type: 'record', name: 'Event', fields: longs.map((name) => ({ name, type: 'long' })) },
      values: order.values.map((_, i) => Object.fromEntries(longs.map((name) => [name, 2n ** 61n + BigInt(i)]))),
    },
  };
  const ratios = Object.entries(batches).map(([name, { schema, values }]) => {
    const codec = createCodec(schema);
    const messages = values.slice(0, 1000).map((value) => codec.encode(value));
    assert.equal(tableFromIPC(messagesToArrow(codec, messages)).getChild('id').get(999), values[999].id);
    const contestants = [(all) => messagesToArrow(codec, all), (all) => all.map((message) => codec.decode(message))];
    return [name, speedUps(race(contestants.map((run) => [run, [messages]])))];
  });
  printTable('1,000 messages into Arrow', ['our own rows'], Object.fromEntries(ratios), { mean: false });
}
