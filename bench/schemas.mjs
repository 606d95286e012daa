// Calls that take schemas, and RPC, each against its counterpart in avsc.
import assert from 'node:assert/strict';
import avsc from 'avsc';
import { canonicalForm, checkCompatibility, createCodec, fingerprint, parseSchema, stringifySchema } from 'avrolve';
import { parseIdl } from 'avrolve/idl';
import { createTcpClient, listenTcp } from 'avrolve/node';
import { inferSchema, randomValue } from 'avrolve/tools';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { printTable, race, raceJobs, speedUps } from './race.mjs';
import { workloads } from './workloads.mjs';

const IDL = `protocol Shop {
  enum State { NEW, PAID }
  record Line { string sku; int quantity = 1; double price; }
  record Order { string id; State state; union { null, string } note = null; array<Line> lines; map<string> tags; }
  Order get(string id);
}`;

async function rpc({ schema, values }) {
  const protocol = {
    protocol: 'Echo',
    types: [schema],
    messages: { echo: { request: [{ name: 'order', type: 'Order' }], response: 'Order' } },
  };
  const ourServer = await listenTcp(protocol, { echo: ({ order }) => order });
  const ourClient = createTcpClient(protocol, { port: ourServer.port });
  const service = avsc.Service.forProtocol(protocol);
  const responder = service.createServer().onEcho((order, done) => done(null, order));
  const server = createServer({ noDelay: true }, (socket) => responder.createChannel(socket)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const socket = connect({ port: server.address().port, host: '127.0.0.1', noDelay: true });
  const client = service.createClient({ buffering: true, transport: socket });
  const calls = [
    (order) => ourClient.call('echo', { order }),
    (order) => new Promise((done, fail) => client.echo(order, (error, reply) => (error ? fail(error) : done(reply)))),
  ];
  const jobs = calls.map(
    (call) => async () => assert.equal((await Promise.all(values.map(call))).at(-1).id, values.at(-1).id),
  );
  const times = await raceJobs(jobs, 15);
  client.destroyChannels({ noWait: true });
  socket.destroy();
  server.close();
  await ourClient.close();
  await ourServer.close();
  return speedUps(times);
}

export async function schemas() {
  const order = workloads(1, 300).find(({ name }) => name === 'order');
  const { schema, reader, values } = order;
  const text = JSON.stringify(schema);
  const [codec, type, readerType] = [createCodec(schema), avsc.Type.forSchema(schema), avsc.Type.forSchema(reader)];
  const pair = { writer: codec.schema, reader: parseSchema(reader) };
  const some = values.slice(0, 5);
  const contests = {
    parseSchema: [() => parseSchema(text), () => avsc.Type.forSchema(JSON.parse(text))],
    'stringifySchema, of new text': [
      () => stringifySchema(text),
      () => JSON.stringify(avsc.Type.forSchema(JSON.parse(text)).schema({ exportAttrs: true })),
    ],
    'canonicalForm, called again': [() => canonicalForm(codec.schema), () => JSON.stringify(type.schema())],
    'fingerprint, MD5 of new text': [
      () => fingerprint(text, 'md5'),
      () => avsc.Type.forSchema(JSON.parse(text)).fingerprint(),
    ],
    'checkCompatibility, against createResolver': [
      () => checkCompatibility(pair),
      () => readerType.createResolver(type),
    ],
    parseIdl: [() => parseIdl(IDL), () => avsc.readProtocol(IDL)],
    randomValue: [() => randomValue(codec), () => type.random()],
    inferSchema: [() => inferSchema(some), () => avsc.Type.forValue(some)],
  };
  const rows = Object.fromEntries(
    Object.entries(contests).map(([call, runs]) => [call, speedUps(race(runs.map((run) => [run, [0]])))]),
  );
  rows['RPC calls over TCP'] = await rpc(order);
  printTable('Schemas, tools and RPC against avsc, for `order`', ['speed'], rows, { mean: false });
}
