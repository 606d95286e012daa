import assert from 'node:assert/strict';
import confluent from '@confluentinc/schemaregistry';
import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { ConfluentRegistry, createSerde } from 'avrolve/registry';
import { startRegistry } from '../test/support/registry-server.js';
import { prepare } from './cases.mjs';
import { printTable, raceJobs, speedUps } from './race.mjs';
import { workloads } from './workloads.mjs';

export async function registry() {
  const server = await startRegistry();
  const rows = {};
  for (const workload of workloads(1, 500)) {
    const { name, schema, readerType, messages: bodies } = prepare(workload);
    const { id } = server.add(`${name}-value`, schema);
    server.add(`${name}-value`, workload.reader);
    const messages = bodies.map((body) => Buffer.concat([Buffer.of(0, 0, 0, 0, id), body]));

    const serde = createSerde({
      registry: new ConfluentRegistry({ url: server.url }),
      codec: workload.reader,
      codecOptions: { unions: workload.wrapped ? 'wrapped' : 'plain' },
    });
    const client = new confluent.SchemaRegistryClient({ baseURLs: [server.url] });
    const official = new confluent.AvroDeserializer(client, confluent.SerdeType.VALUE, { useLatestVersion: true });
    const kafkajs = new SchemaRegistry({ host: server.url });
    const options = { [SchemaType.AVRO]: { readerSchema: readerType } };
    const readers = [
      (m) => serde.deserialize(name, m),
      (m) => official.deserialize(name, m),
      (m) => kafkajs.decode(m, options),
    ];
    for (const message of messages) {
      const [ours, ...theirs] = await Promise.all(
        readers.map(async (read) => readerType.toBuffer(await read(message))),
      );
      assert(
        theirs.every((bytes) => bytes.equals(ours)),
        `${name}: the clients differ`,
      );
    }
    const jobs = readers.map((read) => async () => {
      for (const message of messages) await read(message);
    });
    for (let i = 0; i < 40; i++) await jobs[0]();
    rows[name] = speedUps(await raceJobs(jobs));
  }
  server.close();
  printTable('Deserializing with a reader schema, against the registry clients', ['@confluentinc', '@kafkajs'], rows);
}
