import { createCodec } from 'avrolve';
import { createTcpClient, listenTcp } from 'avrolve/node';
import { createClient, createHandler, createResponse, parseProtocol, readBody } from 'avrolve/rpc';
import { expectTypeOf } from 'vitest';

const protocol = {
  protocol: 'Store',
  namespace: 'kv',
  types: [{ type: 'record', name: 'Entry', fields: [{ name: 'size', type: 'long' }] }],
  messages: {
    put: {
      request: [
        { name: 'entry', type: 'Entry' },
        { name: 'ttl', type: 'int', default: 60 },
      ],
      response: 'null',
    },
    get: { request: [{ name: 'key', type: 'string' }], response: ['null', 'kv.Entry'] },
    ping: { request: [], response: 'boolean' },
  },
} as const;

const client = createClient(protocol, { url: '' });
expectTypeOf(client.call('get', { key: 'a' })).toEqualTypeOf<Promise<{ size: number | bigint } | null>>();
expectTypeOf(client.call('put', { entry: { size: 1 } })).toEqualTypeOf<Promise<null>>();
expectTypeOf(client.call('ping')).toEqualTypeOf<Promise<boolean>>();
// @ts-expect-error no such message
client.call('gett', { key: 'a' });
// @ts-expect-error the key is a string
client.call('get', { key: 1 });
// @ts-expect-error the key is needed
client.call('get');

const exact = createTcpClient(protocol, { port: 1, longs: 'bigint' });
expectTypeOf(exact.call('get', { key: 'a' })).toEqualTypeOf<Promise<{ size: bigint } | null>>();

createHandler(protocol, {
  put(parameters) {
    expectTypeOf(parameters).toEqualTypeOf<{ entry: { size: number | bigint }; ttl: number }>();
  },
  get: async ({ key }, { signal }) => (signal.aborted ? null : { size: key.length }),
  ping: () => true,
});
// @ts-expect-error ping answers with a boolean
listenTcp(protocol, { put() {}, get: () => null, ping: () => 'yes' }, { port: 0 });

const loaded = parseProtocol('{}');
expectTypeOf(createClient(loaded, { url: '' }).call('anything', { a: 1 })).toEqualTypeOf<Promise<unknown>>();
createHandler(loaded, { get: ({ key }) => expectTypeOf(key).toBeUnknown() });
createHandler(JSON.parse('{}'), { get: ({ key }: { key: string }) => key });

declare const request: Request;
const counts = createCodec('int');
expectTypeOf(readBody(request, counts)).toEqualTypeOf<Promise<number>>();
// @ts-expect-error not an int
createResponse(request, counts, 'one');
