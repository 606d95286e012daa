import assert from 'node:assert/strict';
import avsc from 'avsc';
import { createCodec } from 'avrolve';
import { prepare } from './cases.mjs';
import { printTable, race, speedUps } from './race.mjs';
import { workloads } from './workloads.mjs';

function repeat(count, decoder, decode) {
  while (--count > 0) decode(decoder);
  return decode(decoder);
}

export function start() {
  const rows = {};
  let serial = 0;
  for (const { name, schema, codec, messages } of workloads(1, 20).map((workload) => prepare(workload))) {
    const text = JSON.stringify(schema);
    // New field names each time, so that the engine's cache of compiled source helps neither side.
    const fresh = () => text.replaceAll('"fields":[{"name":"', `$&v${serial++}`);
    const contest = (source, count) =>
      speedUps(
        race([
          [(b) => repeat(count, createCodec(source()), (each) => each.decode(b)), messages],
          [(b) => repeat(count, avsc.Type.forSchema(JSON.parse(source())), (each) => each.fromBuffer(b)), messages],
        ]),
      );
    assert.deepEqual(createCodec(text).decode(messages[0]), codec.decode(messages[0]));
    rows[name] = [...contest(fresh, 1), ...contest(() => text, 1), ...contest(fresh, 2)];
  }
  printTable(
    'Parsing a schema and decoding one message, against avsc',
    ['new schema', 'same text again', 'new, two messages'],
    rows,
  );
}
