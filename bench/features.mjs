import assert from 'node:assert/strict';
import { createCodec } from 'avrolve';
import { seeded } from '../test/support/random.js';
import { prepare } from './cases.mjs';
import { printTable, race, speedUps } from './race.mjs';
import { workloads } from './workloads.mjs';

const LOGICAL = {
  'timestamp-millis': [{ type: 'long' }, (r) => 1.79e12 + r.int(0, 1e9)],
  'timestamp-micros': [{ type: 'long' }, (r) => 1.79e15 + r.int(0, 1e12)],
  date: [{ type: 'int' }, (r) => r.int(0, 30_000)],
  decimal: [
    { type: 'bytes', precision: 12, scale: 2 },
    (r) => Uint8Array.of(r.int(1, 127), r.int(0, 255), r.int(0, 255)),
  ],
  uuid: [{ type: 'string' }, () => crypto.randomUUID()],
};

function logicalTypes(order) {
  const rows = {};
  for (const [logicalType, [type, make]] of Object.entries(LOGICAL)) {
    const schema = {
      ...order.schema,
      fields: [...order.schema.fields, { name: 'extra', type: { ...type, logicalType } }],
    };
    const [on, off] = [true, false].map((logicalTypes) => createCodec(schema, { logicalTypes }));
    const r = seeded(1);
    const messages = order.ours.map((value) => Buffer.from(off.encode({ ...value, extra: make(r) })));
    // Kept results come from other codecs, or V8 would have the timed ones allocate in its old generation.
    const [rich, raw] = [true, false].map((logicalTypes) => {
      const spare = createCodec(schema, { logicalTypes, compile: false });
      return messages.map((bytes, i) => ({ ...order.ours[i], extra: spare.decode(bytes).extra }));
    });
    messages.forEach((bytes, i) => {
      assert.deepEqual([on.decode(bytes), off.decode(bytes)], [rich[i], raw[i]]);
      assert(bytes.equals(on.encode(rich[i])));
    });
    rows[logicalType] = [
      race([
        [(b) => on.decode(b), messages],
        [(b) => off.decode(b), messages],
      ]),
      race([
        [(v) => on.encode(v), rich],
        [(v) => off.encode(v), raw],
      ]),
    ].flatMap(speedUps);
  }
  printTable('An order with one more field: speed with logical types on, against off', ['decode', 'encode'], rows, {
    mean: false,
  });
}

export function features() {
  const cases = Object.fromEntries(workloads().map((workload) => [workload.name, prepare(workload)]));
  const againstDecode = ({ codec, messages }, run, items = messages) =>
    speedUps(
      race([
        [run, items],
        [(b) => codec.decode(b), messages],
      ]),
    );

  const framed = {};
  for (const each of Object.values(cases)) {
    const { codec, ours, messages } = each;
    const items = ours.map((value) => Buffer.from(codec.encodeSingleObject(value)));
    items.forEach((bytes, i) => assert.deepEqual(codec.decodeSingleObject(bytes), codec.decode(messages[i])));
    // Both sides get their messages in buffers of the same kind.
    framed[each.name] = againstDecode(
      { codec, messages: messages.map((bytes) => Buffer.from(bytes)) },
      (b) => codec.decodeSingleObject(b),
      items,
    );
  }
  printTable('Single-object messages: speed against plain decoding', ['decode'], framed);

  const { envelope, order, changeRow } = cases;
  const route = envelope.codec.branchAt('message');
  const [city, op] = [order.codec.pick(['id', 'address.city']), changeRow.codec.pick(['op'])];
  assert(envelope.messages.every((bytes, i) => route(bytes) === envelope.ours[i].message.$type));
  assert(order.messages.every((bytes, i) => city.decode(bytes).address.city === order.ours[i].address.city));
  assert(changeRow.messages.every((bytes, i) => op.decode(bytes).op === changeRow.ours[i].op));
  const partial = {
    "envelope, branchAt('message')": againstDecode(envelope, route),
    "order, pick(['id', 'address.city'])": againstDecode(order, (b) => city.decode(b)),
    "changeRow, pick(['op'])": againstDecode(changeRow, (b) => op.decode(b)),
  };
  printTable('Reading a part: speed against decoding it all', ['speed'], partial, { mean: false });

  logicalTypes(order);
}
