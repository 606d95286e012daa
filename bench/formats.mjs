import assert from 'node:assert/strict';
import { Packr } from 'msgpackr';
import { prepare } from './cases.mjs';
import { printTable, race, speedUps } from './race.mjs';
import { workloads } from './workloads.mjs';

const cases = () => workloads().map((workload) => prepare(workload));

export function formats() {
  const rows = {};
  for (const { name, codec, ours, messages } of cases()) {
    const packr = new Packr({ structures: [] });
    // JSON has no bytes, so it gets them as base64 text, converted beforehand.
    const plain = ours.map((value) => (value.digest ? { ...value, digest: value.digest.toString('base64') } : value));
    const json = plain.map((value) => Buffer.from(JSON.stringify(value)));
    const packed = ours.map((value) => Buffer.from(packr.pack(value)));
    // One at a time: V8 would take a list of kept results as a sign to allocate them in its old generation.
    packed.forEach((bytes, i) => assert.deepEqual(packr.unpack(bytes), ours[i]));
    rows[name] = [
      race([
        [(b) => codec.decode(b), messages],
        [(b) => JSON.parse(b.toString()), json],
        [(b) => packr.unpack(b), packed],
      ]),
      race([
        [(v) => codec.encode(v), ours],
        [(v) => Buffer.from(JSON.stringify(v)), plain],
        [(v) => packr.pack(v), ours],
      ]),
    ].flatMap(speedUps);
  }
  printTable('Speed against other formats', ['JSON.parse', 'msgpackr unpack', 'JSON.stringify', 'msgpackr pack'], rows);
}

export function json() {
  const rows = {};
  // Looking at a character makes V8 join a string that was built from pieces, so that work is counted.
  const joined = (text) => text.charCodeAt(text.length >> 1);
  for (const { name, codec, type, ours, values } of cases()) {
    const texts = values.map((value) => type.toString(value));
    texts.forEach((text, i) => {
      assert.deepEqual(JSON.parse(codec.encodeJson(ours[i])), JSON.parse(text));
      assert(type.toBuffer(values[i]).equals(codec.encode(codec.decodeJson(text))));
    });
    const times = [
      race([
        [(t) => codec.decodeJson(t), texts],
        [(t) => type.fromString(t), texts],
      ]),
      race([
        [(v) => joined(codec.encodeJson(v)), ours],
        [(v) => joined(type.toString(v)), values],
      ]),
    ];

    rows[name] = times.flatMap(speedUps);
  }
  printTable("Avro's JSON encoding against avsc", ['fromString', 'toString'], rows);
}
