import { INTERNALS, type DecoderInternals } from '../codec/decoder.js';
import { checkReadOptions } from '../container/arguments.js';
import { openContainer, type ContainerReadOptions, type OpenContainer } from '../container/reader.js';
import { toSource, type ContainerSource } from '../container/source.js';
import { checkCount } from '../support/arguments.js';
import { BatchCollector } from './batch-collector.js';
import { endOfStream } from './ipc.js';
import { Table } from './table.js';

const DEFAULT_BATCH_SIZE = 8192;

/** The options of `readContainer`, and the size of a batch. Those that shape JavaScript values have no effect. */
export interface ArrowOptions extends ContainerReadOptions {
  /** The most rows in one record batch. Default 8,192. A batch also ends at about 16 MB. */
  readonly batchSize?: number | undefined;
}

/** A table that is not in use, for each decoder, so that files with one header share its generated code. */
const idleTables = /* @__PURE__ */ new WeakMap<DecoderInternals, Table>();

/** The messages of one file: first the schema with its dictionaries, then the batches. `limit.rows` counts down. */
export async function* arrowMessages(
  { file, decoder, collect }: OpenContainer,
  batchSize = DEFAULT_BATCH_SIZE,
  limit = { rows: Infinity },
): AsyncGenerator<Uint8Array<ArrayBuffer>, void> {
  const internals = decoder[INTERNALS];
  let table = idleTables.get(internals);
  idleTables.delete(internals);
  try {
    table ??= new Table(internals, false);
    table.claim();
    yield table.ipc.head();
    const collector = Object.assign(new BatchCollector(table, internals.resolution, batchSize), {
      remaining: limit.rows,
    });
    try {
      for await (const batches of collect(collector)) {
        yield* batches;
        if ((limit.rows = collector.remaining) === 0) break;
      }
    } catch (error) {
      // As with rows, the blocks before a damaged one get out.
      yield* collector.close();
      throw error;
    }
    yield* collector.close();
  } finally {
    table?.release();
    if (table) idleTables.set(internals, table);
    await file.close();
  }
}

/**
 * Reads a container file into Arrow's columns, without making objects. The chunks together are one Arrow IPC stream,
 * and memory is bounded by one batch. It throws what `readContainer` would, and `INVALID_ARGUMENT` for a recursive
 * schema.
 *
 * @example
 * ```ts
 * import { tableFromIPC } from 'apache-arrow';
 * import { containerToArrow } from 'avrolve/arrow';
 * import { encodeContainer } from 'avrolve/container';
 *
 * const order = { type: 'record', name: 'Order', fields: [{ name: 'id', type: 'int' }] } as const;
 * const file = await encodeContainer(order, [{ id: 1 }, { id: 2 }]);
 *
 * const chunks = [];
 * for await (const chunk of containerToArrow(file)) chunks.push(chunk);
 * tableFromIPC(chunks).numRows; // => 2
 * ```
 */
export async function* containerToArrow(
  source: ContainerSource,
  options?: ArrowOptions,
): AsyncGenerator<Uint8Array<ArrayBuffer>, void> {
  const { batchSize = DEFAULT_BATCH_SIZE } = options ?? {};
  checkCount('batchSize', batchSize, 1);
  const given = checkReadOptions('containerToArrow', options, 'batchSize');
  yield* arrowMessages(await openContainer(toSource(source), given), batchSize);
  yield endOfStream();
}
