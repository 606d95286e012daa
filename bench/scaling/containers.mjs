import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { BinaryWriter } from 'avrolve';
import { encodeContainer, readContainer } from 'avrolve/container';
import {
  createContainerDecoder,
  createContainerEncoder,
  createContainerFileWriter,
  readContainerFile,
} from 'avrolve/node';
import { failing, times, wide } from './inputs.mjs';

const folder = mkdtempSync(join(tmpdir(), 'avrolve-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
let files = 0;
function saved(bytes) {
  const path = join(folder, `${files++}.avro`);
  writeFileSync(path, bytes);
  return path;
}

const hex = (text) => Buffer.from(text, 'hex');
const ones = (count) => Array(count).fill(1);
const oneEach = (count, compression) => encodeContainer('int', ones(count), { blockSize: 1, compression });
const entries = (count) => new Map(times(count, (i) => [`key${i}`, 'value']));
const pieces = (bytes) => times(bytes.length, (i) => bytes.subarray(i, i + 1));

/** A file with the same block again and again. */
async function repeating(blocks, schema, count, data, compression = 'null') {
  const header = await encodeContainer(schema, [], {
    compression,
    compressions: { [compression]: { compress: (b) => b } },
  });
  const block = new BinaryWriter().writeLong(count).writeBytes(data).writeFixed(header.subarray(-16)).toBytes();
  return Buffer.concat([header, ...Array(blocks).fill(block)]);
}

const reading = (source, count, options) => async () =>
  assert.equal((await (await readContainer(source, options)).toArray()).length, count);
const recovering = (source) => async () => {
  let skipped = 0;
  await reading(source, 0, { recover: ({ length }) => (skipped += length) })();
  assert.ok(skipped > source.length / 2);
};

/** The first block of one of Java's files, for the compressions that are only read. */
const javaBlocks = (compression) => async (n) => {
  const vectors = new URL('../../fixtures/vectors/files/', import.meta.url);
  const name = readdirSync(vectors).find((each) => each.includes(compression) && each.endsWith('.avro'));
  const bytes = readFileSync(new URL(name, vectors));
  const body = bytes.subarray(bytes.indexOf(bytes.subarray(-16)) + 16);
  return reading(Buffer.concat([bytes, ...Array(n - 1).fill(body)]), n * (await (await readContainer(bytes)).count()));
};

export const rows = {
  'read: records in one block': [50_000, async (n) => reading(await repeating(1, 'int', n, new Uint8Array(n)), n)],
  'read: damage at the end of one block': [
    260_000,
    async (n) => failing(reading(await repeating(1, 'int', n + 1, new Uint8Array(n)))),
  ],
  ...Object.fromEntries(
    ['null', 'deflate', 'snappy', 'zstandard'].flatMap((compression) => [
      [`read: ${compression} blocks`, [50, async (n) => reading(await oneEach(n, compression), n)]],
      [
        `write: ${compression} blocks`,
        [50, (n) => async () => assert.ok((await oneEach(n, compression)).length > 18 * n)],
      ],
    ]),
  ),
  'read: bzip2 blocks': [1, javaBlocks('bzip2')],
  'read: xz blocks': [1, javaBlocks('xz')],
  'read: blocks of records without bytes': [
    100,
    async (n) => reading(await repeating(n, 'null', 100, hex('')), 100 * n),
  ],
  'read: fields and blocks with scraps': [30, async (n) => reading(await repeating(n, wide(n), 0, hex('80')), 0)],
  'read: one-byte chunks': [3000, async (n) => reading(pieces(await repeating(1, 'int', n, new Uint8Array(n))), n)],
  'read: header entries': [1000, async (n) => reading(await encodeContainer('int', [1], { metadata: entries(n) }), 1)],
  'read: entries of a cut header': [
    1000,
    async (n) => failing(reading((await encodeContainer('int', [], { metadata: entries(n) })).subarray(0, -1))),
  ],
  'read: zstandard frames': [
    100,
    async (n) => reading(await repeating(1, 'int', n, hex('28b52ffd00881d0000080200'.repeat(n)), 'zstandard'), n),
  ],
  'read: zstandard inner blocks': [
    2000,
    async (n) =>
      reading(
        await repeating(1, 'int', n + 1, hex(`28b52ffd0088${'1c0000080200'.repeat(n)}1d0000080200`), 'zstandard'),
        n + 1,
      ),
  ],
  'range: blocks before it': [
    20_000,
    async (n) => {
      const bytes = await repeating(n, 'int', 1, hex('02'));
      return reading([bytes], 1, { range: { start: bytes.length - 35 } });
    },
  ],
  'count: blocks': [
    300,
    async (n) => {
      const bytes = await repeating(n, 'int', 1, hex('02'));
      return async () => assert.equal(await (await readContainer(bytes)).count(), n);
    },
  ],
  'recover: damaged blocks': [50, async (n) => recovering(await repeating(n, 'int', 2, hex('02')))],
  'recover: sync markers': [
    50,
    async (n) => {
      const header = await encodeContainer('int', []);
      // Each stretch claims to be a block that reaches beyond the file's end.
      return recovering(Buffer.concat([header, ...times(n, () => [hex('0280808010'), header.subarray(-16)]).flat()]));
    },
  ],
  'write: header entries': [
    1000,
    (n) => async () => assert.ok((await encodeContainer('int', [], { metadata: entries(n) })).length > n),
  ],
  'write: a wrong last record': [50_000, (n) => failing(() => encodeContainer('int', [...ones(n), 'x']))],
  'append: fields': [
    200,
    async (n) => {
      const path = saved(await encodeContainer(wide(n), []));
      return async () => (await createContainerFileWriter(path, wide(n), { append: true })).close();
    },
  ],
  'append: blocks before a torn tail': [
    300,
    async (n) => {
      const path = saved((await repeating(n, 'int', 1, hex('02'))).subarray(0, -1));
      return failing(() => createContainerFileWriter(path, 'int', { append: true }));
    },
  ],
  'readContainerFile: blocks': [
    200,
    async (n) => {
      const path = saved(await repeating(n, 'int', 1, hex('02')));
      return async () => assert.equal((await (await readContainerFile(path)).toArray()).length, n);
    },
  ],
  'Node streams: records': [
    300,
    (n) => async () => {
      const stream = Readable.from(ones(n)).pipe(createContainerEncoder('int')).pipe(createContainerDecoder());
      assert.equal((await stream.toArray()).length, n);
    },
  ],
};
