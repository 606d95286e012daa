import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import confluent from '@confluentinc/schemaregistry';
import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { ConfluentRegistry, createSerde } from 'avrolve/registry';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { array, fromRoot, hex, optional, record } from '../support/helpers.js';
import { available } from '../support/programs.js';
import { startRegistry } from '../support/registry-server.js';

const { AvroDeserializer, AvroSerializer, HeaderSchemaIdSerializer, SchemaRegistryClient, SerdeType } = confluent;
const line = record('Line', { sku: 'string' }, { namespace: 'shop' });
const orderOf = (lineType) =>
  record('Order', { id: 'long', note: optional('string'), lines: array(lineType) }, { namespace: 'shop' });
const order = { id: 1e12, note: 'é', lines: [{ sku: 'a' }] };

let server;
beforeEach(async () => void (server = await startRegistry()));
afterEach(() => server.close());
const ours = (options) => createSerde({ registry: new ConfluentRegistry({ url: server.url }), ...options });

test.each([
  ['a record', orderOf(line), order, {}],
  ['references', orderOf('shop.Line'), order, { references: [{ name: 'shop.Line', subject: 'line', version: 1 }] }],
  ['raw bytes', 'bytes', Buffer.from('raw'), {}],
  ['the id in headers', orderOf(line), order, { idIn: 'headers' }],
])('%s crosses to and from the official client', async (_, schema, value, options) => {
  const client = new SchemaRegistryClient({ baseURLs: [server.url] });
  await client.register('line', { schemaType: 'AVRO', schema: JSON.stringify(line) }, false);
  await client.register(
    't-value',
    { schemaType: 'AVRO', schema: JSON.stringify(schema), references: options.references },
    false,
  );
  const serializer = new AvroSerializer(client, SerdeType.VALUE, {
    useLatestVersion: true,
    schemaIdSerializer: options.idIn && HeaderSchemaIdSerializer,
  });
  const serde = ours({ codec: schema, codecOptions: { references: [line] }, writeWith: 'look-up', ...options });
  const [theirHeaders, ourHeaders] = [{}, {}];
  const [theirs, mine] = [
    await serializer.serialize('t', value, theirHeaders),
    await serde.serialize('t', value, { headers: ourHeaders }),
  ];
  expect([hex(mine), ourHeaders]).toEqual([hex(theirs), theirHeaders]);
  expect(await new AvroDeserializer(client, SerdeType.VALUE, {}).deserialize('t', mine, ourHeaders)).toEqual(value);
  expect(await ours().deserialize('t', theirs, { headers: theirHeaders })).toEqual(
    schema === 'bytes' ? new Uint8Array(value) : value,
  );
});

test("messages cross to and from kafkajs's client", async () => {
  const client = new SchemaRegistry({ host: server.url });
  const mine = await ours({ codec: orderOf(line) }).serialize('t', order);
  expect(await client.decode(mine)).toEqual(order);
  const { id } = await client.register(
    { type: SchemaType.AVRO, schema: server.subjects.get('t-value')[0].schema },
    { subject: 't-value' },
  );
  const theirs = await client.encode(id, order);
  expect([hex(theirs), await ours().deserialize('t', theirs)]).toEqual([hex(mine), order]);
});

/** Starts a program for the length of a test, and gives its first lines that match. */
async function firstLines(child, stream, pattern, count) {
  onTestFinished(() => child.kill('SIGKILL'));
  const found = [];
  for await (const text of createInterface(stream)) if (pattern.test(text) && found.push(text) === count) break;
  stream.resume();
  return found;
}

test.skipIf(!available('kcat', '-V'))("the manual's example runs on a broker", async () => {
  // kcat only starts librdkafka's mock cluster here, which then takes the place of the address given.
  const kcat = spawn('kcat', '-P -b 127.0.0.1:1 -t keep -X test.mock.num.brokers=1 -d mock'.split(' '));
  const [started] = await firstLines(kcat, kcat.stderr, /replaced with 127/, 1);
  const env = { ...process.env, KAFKA_BROKER: /replaced with ([\d.:]+)/.exec(started)[1], REGISTRY_URL: server.url };
  const example = spawn(process.execPath, [fromRoot('examples/kafka.mjs')], {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  expect(await firstLines(example, example.stdout, /^\{ id/, 2)).toEqual([
    "{ id: 1, channel: 'web' }",
    "{ id: 2, channel: 'app' }",
  ]);
});

test('the manual shows that very example', () => {
  expect(readFileSync(fromRoot('docs/kafka.md'), 'utf8')).toContain(
    readFileSync(fromRoot('examples/kafka.mjs'), 'utf8'),
  );
});
