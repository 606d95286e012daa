import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { CLI } from '../support/cli.js';
import { record } from '../support/helpers.js';
import { blocksOf } from '../support/pages.js';
import { available } from '../support/programs.js';
import { reply, startRegistry } from '../support/registry-server.js';
import { scratch } from '../support/scratch.js';

const v1 = record('Order', { id: 'long' });
const withNote = (rest) => ({ ...v1, fields: [...v1.fields, { name: 'note', type: 'string', ...rest }] });
const FILES = {
  'order.avsc': JSON.stringify(v1),
  'v2.avsc': JSON.stringify(withNote()),
  'reader.avsc': JSON.stringify(withNote({ default: '' })),
};
// Both hold the byte 0a, a newline.
const [FIRST, SECOND] = ['00000000010a', '000000000202020a'];
const PRINTED = '{"id":5}\n{"id":1,"note":"\\n"}\n';
const bytes = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

let server, path;
beforeEach(async () => {
  server = await startRegistry();
  server.add('orders-value', v1);
  server.add('orders-value', withNote({ default: '' }));
  path = scratch(FILES);
});
afterEach(() => server.close());

/** It must not block: the registry answers from this process. */
async function finish(program, args, input = '', env = {}) {
  const child = spawn(program, args, { cwd: path(), env: { ...process.env, ...env } });
  child.stdin.on('error', () => undefined).end(input);
  const [out, err, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { status, out, err };
}
const argsOf = (line) => [CLI, ...line.replace('URL', server.url).split(' ')];
const run = (line, input, env) => finish(process.execPath, argsOf(line), input, env);

test.each(['hex', 'base64'])('%s lines go there and back', async (format) => {
  const values = '{"id":5}\n{"id":9007199254740993}\n';
  const { out } = await run(`encode --lines -s order.avsc --framing confluent --id 1 -f ${format}`, values);
  expect(out.split('\n')[0]).toBe(bytes(FIRST).toString(format));
  expect((await run('decode --lines -s order.avsc', Buffer.from(`\ufeff${out}`, 'utf16le'))).out).toBe(values);
});

test('each writer is fetched once, and tombstones stay', async () => {
  const lines = `${FIRST}\r\n${SECOND}\r\n\r\nnull\r\n${FIRST}`;
  expect(await run('decode --lines --registry URL', lines)).toMatchObject({
    status: 0,
    out: `${PRINTED}null\n{"id":5}\n`,
    err: expect.stringContaining('line 3'),
  });
  expect(server.requests).toHaveLength(2);
  expect((await run('decode --registry URL -r reader.avsc', bytes(FIRST))).out).toBe('{"id":5,"note":""}\n');
});

test('an empty line is a value that takes no bytes', async () =>
  expect((await run('decode --lines -s null', '\n\n')).out).toBe('null\nnull\n'));

test('--subject chooses the context', async () => {
  server.add(':.team:orders-value', record('Other', { n: 'int' }));
  expect((await run('decode --registry URL --subject :.team:orders-value', bytes(FIRST))).out).toBe('{"n":5}\n');
});

test('messages are printed as they come, however they are cut', async () => {
  const child = spawn(process.execPath, argsOf('decode --length-prefixed --registry URL'));
  onTestFinished(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  for (const [chunk, line] of [
    [`00000006 ${FIRST} ffff`, '{"id":5}'],
    ['ffff 00000006 0000', 'null'],
    ['00000102', '{"id":1}'],
  ]) {
    child.stdin.write(bytes(chunk));
    expect((await lines.next()).value).toBe(line);
  }
});

test.each([
  ['decode -s order.avsc', bytes(`${FIRST} 0a`), '', /a newline follows.*kcat -f '%s'/],
  ['decode --registry URL', bytes(`${FIRST} 0a`), '', /a newline follows/],
  ['decode -s order.avsc', bytes(`${FIRST} 0a ${FIRST} 0a`), '', /several messages.*--length-prefixed/],
  ['decode --lines --registry URL', bytes(`${FIRST} 0a`), '', /line 1.*--length-prefixed/],
  ['decode --lines --registry URL', `${FIRST}\n000000000902\n`, '{"id":5}\n', /line 2: schema id 9/],
  ['decode --length-prefixed --registry URL', bytes(`00000006 ${FIRST} 00`), '{"id":5}\n', /inside message 2/],
  ['decode --length-prefixed --registry URL', 'text', '', /message 1 claims a length/],
  ['encode --lines -s order.avsc', '{"id":1}\n{"id":"x"}\n', '02\n', /line 2/],
  ['encode --lines -s order.avsc -f raw', '', '', /hex or base64/],
  ['decode', '', '', /--schema.*--registry/],
  ['compat --registry URL --subject odrers v2.avsc', '', '', /odrers.*not found/],
  ['compat --registry URL v2.avsc', '', '', /go together/],
])('%s explains its failure (%#)', async (line, input, out, words) =>
  expect(await run(line, input)).toEqual({ status: 2, out, err: expect.stringMatching(words) }),
);

test('credentials are sent, and never printed', async () => {
  const decode = (variables) =>
    run(
      'decode --registry URL',
      bytes(FIRST),
      Object.fromEntries(Object.entries(variables).map(([name, value]) => [`AVROLVE_REGISTRY_${name}`, value])),
    );
  const sent = () => server.requests.at(-1).headers.authorization;
  server.faults.push(reply(401, { error_code: 401, message: 'hunter22 is wrong' }));
  const refused = await decode({ USERNAME: 'ann', PASSWORD: 'hunter22' });
  expect([refused.status, sent()]).toEqual([2, `Basic ${btoa('ann:hunter22')}`]);
  expect(refused.err).toMatch(/^(?!.*hunter22).*401.*\n$/);
  expect([(await decode({ TOKEN: 'abc' })).status, sent()]).toEqual([0, 'Bearer abc']);
  server.faults.push(reply(200, { access_token: 'issued', token_type: 'Bearer', expires_in: 600 }));
  await decode({ TOKEN_URL: `${server.url}/token`, CLIENT_ID: 'app', CLIENT_SECRET: 'hunter22', SCOPE: 'read' });
  expect([sent(), server.requests.at(-2).body]).toEqual(['Bearer issued', expect.stringContaining('scope=read')]);
  expect((await decode({ PASSWORD: 'hunter22' })).err).toContain('set AVROLVE_REGISTRY_USERNAME');
});

test("compat checks at the subject's level", async () => {
  const compat = (flags = '') => run(`compat --registry URL --subject orders-value v2.avsc${flags}`);
  expect(await compat()).toMatchObject({ status: 0, out: 'compatible (backward)\n' });
  server.levels.set('orders-value', 'BACKWARD_TRANSITIVE');
  expect(await compat()).toMatchObject({ status: 1, out: expect.stringContaining('orders-value version 1 wrote') });
  expect((await compat(' --level forward')).out).toBe('compatible (forward)\n');
  // A registry whose first version is deleted, and which does not fall back to the global level by itself.
  server.levels.set(undefined, 'FULL_TRANSITIVE');
  server.faults.push(reply(200, [2]), reply(404, { error_code: 40401 }));
  expect(JSON.parse((await compat(' -f json')).out)).toMatchObject({
    compatible: true,
    level: 'full-transitive',
    versions: ['orders-value version 2', 'v2.avsc'],
  });
  expect(server.requests.filter(({ line }) => !line.startsWith('GET'))).toEqual([]);
});

test.skipIf(!available('kcat', '-V'))(
  "the manual's commands run on a broker",
  async () => {
    // This only starts librdkafka's mock cluster, which then takes the place of the address given.
    const cluster = spawn('kcat', '-P -b 127.0.0.1:1 -t keep -X test.mock.num.brokers=1 -d mock'.split(' '));
    onTestFinished(() => cluster.kill('SIGKILL'));
    let broker;
    for await (const line of createInterface(cluster.stderr))
      if ((broker = /replaced with ([\d.:]+)/.exec(line))) break;
    cluster.stderr.resume();
    const [read, send, ...rest] = blocksOf('docs/cli-kafka.md', 'sh');
    const script = [
      'set -eo pipefail; avrolve() { "$NODE" "$CLI" "$@"; }',
      send,
      `echo '{"id":1,"note":"\\n"}' | avrolve encode -s v2.avsc --framing confluent --id 2 -o second.bin`,
      'kcat -P -b "$BROKER" -t orders second.bin',
      'echo key: | kcat -P -b "$BROKER" -t orders -K: -Z',
      read,
      ...rest,
    ].join('\n');
    const env = { NODE: process.execPath, CLI, BROKER: broker[1], REGISTRY: server.url };
    const { status, out } = await finish('bash', ['-c', script], '', env);
    // Partitions come in any order.
    const expected = `${PRINTED}null\n{"id":1}\n{"id":2}\ncompatible (backward)\n`;
    expect([status, out.split('\n').sort()]).toEqual([0, expected.split('\n').sort()]);
  },
  60_000,
);
