import assert from 'node:assert/strict';
import { createCodec } from 'avrolve';
import { containerToArrow, messagesToArrow } from 'avrolve/arrow';
import { encodeContainer } from 'avrolve/container';
import { array, failing, times, wide } from './inputs.mjs';

const wideText = (width) => wide(width, ['null', 'string']);
const wideValue = (width) => Object.fromEntries(times(width, (i) => [`f${i}`, 'text']));
const texts = (count) => Array(count).fill('é');

const converting = (file, options) => async () => {
  let chunks = 0;
  for await (const chunk of containerToArrow(file, options)) if (chunk.length > 0) chunks++;
  assert.ok(chunks >= 3, 'a schema, a batch and an end');
};

function messages(schema, values) {
  const codec = createCodec(schema);
  const encoded = values.map((value) => codec.encode(value));
  return () => assert.ok(messagesToArrow(codec, encoded).length > values.length);
}

export const rows = {
  'containerToArrow: records': [20_000, async (n) => converting(await encodeContainer('string', texts(n)))],
  'containerToArrow: blocks': [
    300,
    async (n) => converting(await encodeContainer('string', texts(n), { blockSize: 1 })),
  ],
  'containerToArrow: batches': [
    50,
    async (n) => converting(await encodeContainer('string', texts(n)), { batchSize: 1 }),
  ],
  'containerToArrow: columns': [40, async (n) => converting(await encodeContainer(wideText(n), [wideValue(n)]))],
  'containerToArrow: blocks and columns that they leave empty': [
    100,
    async (n) => converting(await encodeContainer(array(wideText(n)), Array(n).fill([]), { blockSize: 1 })),
  ],
  'containerToArrow: items of one list': [
    20_000,
    async (n) => converting(await encodeContainer(array('string'), [texts(n)])),
  ],
  'messagesToArrow: messages': [3000, (n) => messages('string', texts(n))],
  'messagesToArrow: columns': [40, (n) => messages(wideText(n), [wideValue(n)])],
  'messagesToArrow: bad text in the last message': [
    3000,
    (n) => {
      const encoded = [...Array(n).fill(Uint8Array.of(2, 0x61)), Uint8Array.of(2, 0xff)];
      return failing(() => messagesToArrow(createCodec('string'), encoded));
    },
  ],
};
