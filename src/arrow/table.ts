import { createColumns } from '../back-ends/columns/column-tree.js';
import type { Column } from '../back-ends/columns/column.js';
import { FILL_ROW, type FillRow } from '../back-ends/columns/operation.js';
import { createRoutine, type Routine } from '../back-ends/routine.js';
import type { DecoderInternals } from '../codec/decoder.js';
import type { Resolution } from '../resolve/plan.js';
import { memoize } from '../support/cache.js';
import { IpcWriter } from './ipc.js';

const MAX_KEPT_MEMORY = 2 ** 23;

/** One idle table keeps a whole batch's memory, which the next call is likely to need: for `messagesToArrow`. */
let lastReleased: Column | undefined;

/** The columns of a reader's schema, with the code that fills them from each writer's bytes. */
export class Table {
  readonly columns: Column;
  readonly ipc: IpcWriter;
  /** Quick, but what it fills is not sound until `checkText` says so. */
  readonly fillerFor: (resolution: Resolution) => Routine<FillRow>;
  /** Checks each string as it comes, and so explains or replaces one that is not UTF-8. */
  readonly strictFillerFor: (resolution: Resolution) => Routine<FillRow>;

  constructor({ resolution, settings }: DecoderInternals, hasTombstones: boolean) {
    const table = (this.columns = createColumns(resolution.reader, settings, hasTombstones));
    this.ipc = new IpcWriter(table);
    this.fillerFor = memoize((each: Resolution) => createRoutine(FILL_ROW, { ...each, table }, settings));
    this.strictFillerFor = memoize((each: Resolution) => ({ run: FILL_ROW.interpret({ ...each, table }, settings) }));
  }

  /** Call this before filling it, and `release` afterwards. */
  claim(): void {
    if (lastReleased === this.columns) lastReleased = undefined;
  }

  /** Empties it for its next user. */
  release(): void {
    this.columns.truncate(0);
    lastReleased?.shrink();
    lastReleased = this.columns;
    if (lastReleased.memorySize > MAX_KEPT_MEMORY) lastReleased.shrink();
  }
}
