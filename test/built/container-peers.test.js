import { execFileSync } from 'node:child_process';
import { createWriteStream, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import avsc from 'avsc';
import { encodeContainer } from 'avrolve/container';
import { readContainerFile } from 'avrolve/node';
import { expect, test } from 'vitest';
import { array, map, optional, record } from '../support/helpers.js';
import { available } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

const schema = record('a.Row', { id: 'long', text: optional('string'), scores: map(array('double')) });
const rows = Array.from({ length: 3000 }, (_, id) => ({
  id: id * 1e9,
  text: id % 3 ? `é${id}` : null,
  scores: { a: [id / 4] },
}));

const COPY = `
import json, sys
from avro.datafile import DataFileReader, DataFileWriter
from avro.io import DatumReader, DatumWriter
with DataFileReader(open(sys.argv[1], 'rb'), DatumReader()) as reader:
    rows = list(reader)
    with DataFileWriter(open(sys.argv[2], 'wb'), DatumWriter(), reader.datum_reader.writers_schema, codec=sys.argv[3]) as writer:
        for row in rows:
            writer.append(row)
print(json.dumps(rows))`;

async function ourFile(compression) {
  const at = scratch();
  writeFileSync(at('ours.avro'), await encodeContainer(schema, rows, { compression, blockSize: 9000 }));
  return at;
}

test.skipIf(!available('/usr/bin/python3', '-c', 'import avro, snappy, zstandard')).each([
  ['null', 'null'],
  ['deflate', 'deflate'],
  ['snappy', 'snappy'],
  ['zstandard', 'zstandard'],
  ['null', 'bzip2'],
])('Python reads our %s, and we read its %s', async (ours, theirs) => {
  const at = await ourFile(ours);
  expect(
    JSON.parse(execFileSync('/usr/bin/python3', ['-c', COPY, at('ours.avro'), at('theirs.avro'), theirs])),
  ).toEqual(rows);
  expect(await (await readContainerFile(at('theirs.avro'))).toArray()).toEqual(rows);
});

test.each(['null', 'deflate'])('avsc reads our %s, and we read its own', async (codec) => {
  const at = await ourFile(codec);
  expect(await avsc.createFileDecoder(at('ours.avro')).toArray()).toEqual(rows);
  await pipeline(
    Readable.from(rows),
    new avsc.streams.BlockEncoder(schema, { codec }),
    createWriteStream(at('theirs.avro')),
  );
  expect(await (await readContainerFile(at('theirs.avro'))).toArray()).toEqual(rows);
});
