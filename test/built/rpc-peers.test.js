import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { promisify } from 'node:util';
import avsc from 'avsc';
import { createTcpClient, listenHttp, listenTcp } from 'avrolve/node';
import { createClient, createHandler } from 'avrolve/rpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { closing } from '../support/closing.js';
import { rejection } from '../support/helpers.js';
import { available, listen } from '../support/programs.js';
import { entryAfterRoundTrip, Store, storeProtocol, VERSION_PAIRS } from '../support/store-protocol.js';

const value = 'é'.repeat(10_000);
const entryOf = (version) => ({ value, ...(version === 2 && { owner: 'ada' }) });
const putOf = (version) => ({ key: 'a', entry: entryOf(version), ...(version === 2 && { ttl: 5 }) });

const PYTHON = '/usr/bin/python3';
const PYTHON_CLIENT = `
import json, sys, avro.errors, avro.ipc, avro.protocol
requestor = avro.ipc.Requestor(avro.protocol.parse(sys.argv[1]), avro.ipc.HTTPTransceiver('127.0.0.1', int(sys.argv[2])))
results = [requestor.request('put', json.loads(sys.argv[3])), requestor.request('get', {'key': 'a'})]
try:
    requestor.request('get', {'key': 'b'})
except avro.errors.AvroRemoteException as error:
    results.append(error.args[0])
print(json.dumps(results))`;

const PYTHON_SERVER = `
import http.server, sys, avro.ipc, avro.protocol
entries = {}
class Store(avro.ipc.Responder):
    def invoke(self, message, request):
        if message.name == 'get':
            return entries[request['key']]
        entries[request['key']] = request['entry']
store = Store(avro.protocol.parse(sys.argv[1]))
class Handler(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        reply = store.respond(avro.ipc.FramedReader(self.rfile).read_framed_message())
        self.send_response(200)
        self.send_header('Content-Type', 'avro/binary')
        self.end_headers()
        avro.ipc.FramedWriter(self.wfile).write_framed_message(reply)
server = http.server.HTTPServer(('127.0.0.1', 0), Handler)
print(server.server_port, flush=True)
server.serve_forever()`;

describe.skipIf(!available(PYTHON, '-c', 'import avro.ipc')).each(VERSION_PAIRS)(
  'python3-avro over HTTP, from version %i to version %i',
  (client, server) => {
    test('calls us', async () => {
      const { port } = closing(await listenHttp(createHandler(storeProtocol(server), new Store())));
      const given = [storeProtocol(client), port, putOf(client)].map((each) => JSON.stringify(each));
      const { stdout } = await promisify(execFile)(PYTHON, ['-c', PYTHON_CLIENT, ...given]);
      expect(JSON.parse(stdout)).toMatchObject([null, entryAfterRoundTrip(value, client, server), { key: 'b' }]);
    });

    test('answers us', async () => {
      const python = spawn(PYTHON, ['-c', PYTHON_SERVER, JSON.stringify(storeProtocol(server))]);
      onTestFinished(() => void python.kill());
      const url = `http://127.0.0.1:${Number((await once(python.stdout, 'data'))[0])}`;
      const { call } = createClient(storeProtocol(client), { url });
      expect(await call('put', putOf(client))).toBe(null);
      expect(await call('get', { key: 'a' })).toEqual(entryAfterRoundTrip(value, client, server));
      // Its responder sends every error as text.
      expect((await rejection(call('get', { key: 'b' }))).message).toBe(`"get" failed on the server: 'b'`);
    });
  },
);

describe.each(VERSION_PAIRS)('avsc over TCP, from version %i to version %i', (client, server) => {
  test('calls us', async () => {
    const store = new Store();
    const { port } = closing(await listenTcp(storeProtocol(server), store));
    const transport = connect(port, '127.0.0.1').on('error', () => {});
    const theirs = avsc.Service.forProtocol(storeProtocol(client)).createClient({
      transport,
      buffering: true,
      strictTypes: true,
    });
    const call = promisify(theirs.emitMessage.bind(theirs));
    await call('put', putOf(client));
    const [found, missing] = await Promise.allSettled(['a', 'b'].map((key) => call('get', { key })));
    expect({ ...found.value }).toEqual(entryAfterRoundTrip(value, client, server));
    expect(missing.reason).toMatchObject({ key: 'b' });
    theirs.emitMessage('forget', { key: 'a' });
    await vi.waitFor(() => expect(store.puts.size).toBe(0), 10_000);
    expect(await call('put', putOf(client))).toBe(null);
  });

  test('answers us', async () => {
    const entries = new Map();
    const theirs = avsc.Service.forProtocol(storeProtocol(server))
      .createServer({ strictTypes: true, silent: true })
      .onMessage('put', ({ key, entry }, reply) => (entries.set(key, entry), reply(undefined, null)))
      .onGet((key, reply) => (entries.has(key) ? reply(undefined, entries.get(key)) : reply({ key, retry: false })))
      .onForget((key) => entries.delete(key));
    const { port } = new URL(await listen(closing(createServer((socket) => theirs.createChannel(socket)))));
    const { call } = closing(createTcpClient(storeProtocol(client), { port: Number(port) }));
    await call('put', putOf(client));
    const [found, missing] = await Promise.all([call('get', { key: 'a' }), rejection(call('get', { key: 'b' }))]);
    expect(found).toEqual(entryAfterRoundTrip(value, client, server));
    expect(missing).toMatchObject({ $type: 'kv.Missing', value: { key: 'b' } });
    await call('forget', { key: 'a' });
    expect((await rejection(call('get', { key: 'a' }))).$type).toBe('kv.Missing');
  });
});
