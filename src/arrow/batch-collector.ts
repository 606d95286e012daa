import { slotSize } from '../back-ends/columns/column.js';
import type { FillRow } from '../back-ends/columns/operation.js';
import { checkText } from '../back-ends/columns/text.js';
import type { Routine } from '../back-ends/routine.js';
import type { Collector } from '../container/records.js';
import type { Resolution } from '../resolve/plan.js';
import type { Input } from '../wire/input.js';
import type { Table } from './table.js';

const MAX_BATCH_BYTES = 2 ** 24;

type Message = Uint8Array<ArrayBuffer>;

/**
 * Collects records into record batches, which may span blocks. A block either fits the batch that is under way or
 * starts a new one, so a damaged block can be taken back without touching another's rows.
 */
export class BatchCollector implements Collector<Message[]> {
  /** How many more records to keep. The rest are read and dropped. */
  remaining = Infinity;
  readonly #table: Table;
  readonly #resolution: Resolution;
  #fill: Routine<FillRow>;
  readonly #maxRows: number;
  /** Finished batches, of which the first `#soundBatches` hold nothing of the current block. */
  #finished: Message[] = [];
  #soundBatches = 0;
  #rows = 0;
  #soundRows = 0;
  #soundRemaining = Infinity;
  /** Of the input that went into the batch, with an allowance for values that took none. */
  #bytes = 0;
  #soundBytes = 0;
  #hasBadText = false;

  constructor(table: Table, resolution: Resolution, batchSize: number) {
    this.#table = table;
    this.#resolution = resolution;
    this.#fill = table.fillerFor(resolution);
    this.#maxRows = Math.max(1, Math.min(batchSize, Math.floor(MAX_BATCH_BYTES / slotSize(table.columns))));
  }

  expect(count: number): void {
    if (this.#rows + count > this.#maxRows || this.#bytes >= MAX_BATCH_BYTES) this.#finishBatch();
    [this.#soundBatches, this.#soundRows, this.#soundRemaining] = [this.#finished.length, this.#rows, this.remaining];
    this.#soundBytes = this.#bytes;
    this.#fill = this.#table.fillerFor(this.#resolution);
    this.#table.columns.reserve(Math.min(this.#rows + count, this.#maxRows) + 1);
  }

  add(input: Input): void {
    if (this.#rows === this.#maxRows) this.#finishBatch();
    const start = input.pos;
    this.#fill.run(input, this.#rows);
    this.#bytes += input.pos - start + 32 * input.emptyItems;
    if (this.remaining === 0) {
      this.#checkText(this.#rows + 1);
      return this.#table.columns.truncate(this.#rows);
    }
    this.#rows++;
    this.remaining--;
  }

  #checkText(rows: number): void {
    this.#hasBadText ||= !checkText(this.#table.columns, rows);
  }

  mustRepeat(hasFailed: boolean): boolean {
    // Text that is not UTF-8 may also have come before an error.
    if (!hasFailed) this.#checkText(this.#rows);
    if (!hasFailed && !this.#hasBadText) return false;
    this.#hasBadText = false;
    this.#fill = this.#table.strictFillerFor(this.#resolution);
    return true;
  }

  #finishBatch(): void {
    this.#checkText(this.#rows);
    if (this.#rows > 0) this.#finished.push(this.#table.ipc.batch(this.#rows));
    this.#table.columns.truncate((this.#rows = this.#bytes = 0));
  }

  take(): Message[] {
    return this.#finished.splice(0);
  }

  discard(): void {
    this.#finished.length = this.#soundBatches;
    this.remaining = this.#soundRemaining;
    this.#bytes = this.#soundBytes;
    this.#table.columns.truncate((this.#rows = this.#soundRows));
  }

  /** What is left at the end. */
  close(): Message[] {
    this.#finishBatch();
    return this.take();
  }
}
