import type { CodecSettings } from '../back-ends/back-end.js';
import { SKIP, type ReadValue } from '../back-ends/operations.js';
import { createRoutine, type Routine } from '../back-ends/routine.js';
import { AvroError, DecodeError, relocate } from '../errors/errors.js';
import { overLimit, type Limits } from '../errors/limits.js';
import { minimumSize } from '../resolve/sizes.js';
import type { Schema } from '../schema/types.js';
import { memoize } from '../support/cache.js';
import { safeToView } from '../values/bytes-mode.js';
import { Input } from '../wire/input.js';
import type { Block } from './blocks.js';

const MAX_BATCH_RECORDS = 250_000;
const MAX_BATCH_BYTES = 4 * 2 ** 20;

/** Makes batches of some kind from the bytes of records. */
export interface Collector<Batch> {
  /** Hears that up to `count` records are about to be added, which will be taken or discarded together. */
  expect?(count: number): void;
  /** Adds the record at `input.pos`, which ends up after it. */
  add(input: Input): void;
  /**
   * Makes the checks that `add` put off. True asks for the records to be discarded and added again, which then puts off
   * nothing. `hasFailed` says that the last `add` threw.
   */
  mustRepeat?(hasFailed: boolean): boolean;
  /** Hands over the records added since the last `take` or `discard`. There is at least one. */
  take(): Batch;
  /** Forgets those records, and any part of one, since their block is damaged. */
  discard(): void;
}

/** Collects decoded values. */
export function valueCollector(read: Routine<ReadValue>): Collector<unknown[]> {
  let values: unknown[] = [];
  return {
    add: (input) => void values.push(read.run(input)),
    take() {
      const batch = values;
      values = [];
      return batch;
    },
    discard: () => void (values = []),
  };
}

/** Hears of each batch's size in bytes, and of how many of its values took none. */
export type Tally = (bytes: number, emptyItems: number) => void;

/** For a reader that keeps every record, so that bounded batches do not bound its memory. */
export function limitKeptItems(limits: Limits): Tally {
  let [allBytes, allItems] = [0, 0];
  return (bytes, emptyItems) => {
    allBytes += bytes;
    allItems += emptyItems;
    if (allItems <= 3 * limits.maxEmptyItems * Math.ceil((allBytes + 1) / 100_000)) return;
    // Not a DecodeError, which `recover` would take for damage.
    const reason = overLimit('the number of values without bytes that toArray would hold', 'maxEmptyItems', limits);
    throw new AvroError('LIMIT_EXCEEDED', `${reason}, or iterate over the file`);
  };
}

/** Adds up to `most` records, and stops early at a batch's bounds or at an error. */
function addRecords(
  collector: Collector<unknown>,
  input: Input,
  most: number,
  { maxEmptyItems }: Limits,
): { added: number; emptyItems: number; error?: unknown } {
  const end = input.pos + MAX_BATCH_BYTES;
  let added = 0;
  let emptyItems = 0;
  try {
    for (; added < most && input.pos < end && emptyItems <= maxEmptyItems; added++) {
      input.emptyItems = 0;
      input.start = input.pos;
      collector.add(input);
      emptyItems += input.emptyItems;
    }
    return { added, emptyItems };
  } catch (error) {
    return { added, emptyItems, error };
  }
}

/**
 * The records of one block, normally as one batch, so that none of a damaged block gets out. A batch ends early at
 * its bounds, or when its items without bytes, which are limited for each record, add up to that limit.
 */
export function* collectBlock<Batch>(
  { offset, count }: Block,
  data: Uint8Array,
  writer: Schema,
  settings: CodecSettings,
  collector: Collector<Batch>,
  tally?: Tally,
): Generator<Batch> {
  const { limits } = settings;
  if (minimumSize(writer) === 0 && count > limits.maxEmptyItems) {
    throw new DecodeError(
      'LIMIT_EXCEEDED',
      overLimit("a block's number of records without bytes", 'maxEmptyItems', limits),
      { offset },
    );
  }
  // A block's memory may be used again for the next.
  const input = new Input(safeToView(data, settings), 0);
  let index = 0;
  do {
    const [first, start] = [index, input.pos];
    const most = Math.min(count - first, MAX_BATCH_RECORDS);
    const handedOut = first > 0 ? ` (the block's first ${first} records have been handed out)` : '';
    collector.expect?.(most);
    let outcome = addRecords(collector, input, most, limits);
    if (collector.mustRepeat?.('error' in outcome)) {
      collector.discard();
      input.rewind(start, 0);
      outcome = addRecords(collector, input, most, limits);
    }
    const { added, emptyItems, error } = outcome;
    index += added;
    if ('error' in outcome) {
      collector.discard();
      throw error instanceof AvroError
        ? relocate(error, { offset }, `in record ${index + 1} of this block: ${error.reason}${handedOut}`)
        : error;
    }
    if (index === count && hidesRecords(input, writer, settings)) {
      collector.discard();
      const reason = `this block counts ${count} records but holds more, so it is damaged${handedOut}`;
      throw new DecodeError('TRAILING_BYTES', reason, { offset });
    }
    tally?.(input.pos - start, input.pos === start ? Math.max(index - first, emptyItems) : emptyItems);
    if (index > first) yield collector.take();
  } while (index < count);
}

const skipperOf = /* @__PURE__ */ memoize((writer: Schema) =>
  memoize((settings: CodecSettings) => createRoutine(SKIP, writer, settings)),
);

/** Writers have left padding and scraps after a block's last record. What reads as whole records is neither. */
function hidesRecords({ buf, pos }: Input, writer: Schema, settings: CodecSettings): boolean {
  if (minimumSize(writer) === 0 || buf.subarray(pos).every((byte) => byte === 0)) return false;
  const skip = skipperOf(writer)(settings);
  const input = new Input(buf, pos);
  try {
    while (input.pos < buf.length) skip.run(input);
    return true;
  } catch {
    return false;
  }
}
