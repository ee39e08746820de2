import type { Backlog } from './backlog.js';
import { ChecksumTable, tableFor } from './checksums.js';
import type { DataFile } from './data-file.js';
import type { Device, Pace, Steps } from './device.js';
import { damagedLog, LogReader, type Log } from './log.js';
import { PagePatcher } from './page-patcher.js';
import { pagesIn } from './pages.js';
import type { LogRecord } from './record.js';
import type { SharedIndex } from './shared-index.js';
import type { FileState } from './state.js';

// A checkpoint folds commits from the log into the file. It can be stopped anywhere, by a kill or a power cut, since
// applying a record twice does no harm. Each step is on the device before the next begins:
// 1. The commits, lest the file keep a part of one that the log loses.
// 2. A copy of the table of checksums, if the segment has grown over the old one.
// 3. A state that names the commits. From here on, the pages that they change may fail their checksums.
// 4. The pages and their checksums.
// 5. A state that says that they are folded. Only then may their records be overwritten.

/** How many of the pages that growth has added get their checksums between two turns of the event loop, at least. */
const NEW_PAGES_AT_ONCE = 1024;

/** The changes to a file's own bytes. The caller has the checkpoint lock, or is the only writer. */
export class Checkpoint {
  private state: FileState;

  constructor(
    private readonly data: DataFile,
    private readonly log: Log,
    private readonly index: SharedIndex,
    private readonly device: Device,
    private readonly pace: Pace,
  ) {
    this.state = index.state();
  }

  /** Folds the commits up to `last`, which `backlog` has. No open read may be older. */
  *fold(backlog: Backlog, last: number): Steps {
    const { data, device, pace } = this;
    const size = backlog.sizeAt(last);
    const before = this.state;
    const tableAt = Math.max(before.tableAt, tableFor(size));
    yield device.syncLog(last, pace);
    if (tableAt !== before.tableAt) yield this.copyTable(tableAt);
    yield* this.store({ folding: last, tableAt });

    const table = new ChecksumTable(data.file, data.slots, tableAt);
    for (let page = pagesIn(before.folded.size); page < pagesIn(size); page += NEW_PAGES_AT_ONCE) {
      table.accept(page, Math.min(page + NEW_PAGES_AT_ONCE, pagesIn(size)));
      yield pace.breathe();
    }
    for (const page of this.tornPages(before)) if (page < pagesIn(size)) table.accept(page, page + 1);
    const patcher = new PagePatcher(data.file, table, pagesIn(size), backlog.pages.size);
    let { folded } = before;
    for (const record of this.records(before, last)) {
      patcher.apply(record);
      folded = record.after;
      yield pace.breathe();
    }
    yield* patcher.write(pace);
    table.save();
    yield device.syncFile(pace);
    yield* this.store({ folded });
  }

  /** Moves the table down to where it belongs after the segment has shrunk. No other handle may have the file open. */
  *tighten(): Steps {
    const tableAt = tableFor(this.state.folded.size);
    if (tableAt === this.state.tableAt) return;
    yield this.copyTable(tableAt);
    yield* this.store({ tableAt });
  }

  /** Records that the file is whole without its log. It does so in both slots, so that `validate` can require both. */
  *retireLog(): Steps {
    yield* this.store({ logNeeded: false });
    yield* this.store({});
  }

  private copyTable(tableAt: number): Promise<void> | void {
    const { data, state } = this;
    new ChecksumTable(data.file, data.slots, state.tableAt).copyTo(tableAt, pagesIn(state.folded.size));
    return this.device.syncFile(this.pace);
  }

  private *store(change: Partial<FileState>): Steps {
    const state = { ...this.state, ...change, generation: this.state.generation + 1 };
    this.data.slots.write(state);
    yield this.device.syncFile(this.pace);
    this.index.publishState((this.state = state));
  }

  /** The pages that an interrupted checkpoint may have written in part. Their checksums say nothing. */
  private tornPages(state: FileState): Set<number> {
    const pages = new Set<number>();
    for (const record of this.records(state, state.folding)) record.forEachPiece((page) => void pages.add(page));
    return pages;
  }

  private *records({ folded }: FileState, last: number): Generator<LogRecord, void> {
    let reached = folded;
    for (const record of new LogReader(this.log, this.data.geometry.maxSize).records(folded, last)) {
      yield record;
      reached = record.after;
    }
    if (reached.sequence < last) throw damagedLog(this.log, reached);
  }
}
