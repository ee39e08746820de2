import { isMainThread } from 'node:worker_threads';
import { StowageError } from '../errors.js';
import { Host, Id, type Onlookers } from '../sync/host.js';
import { ProcessTable } from '../sync/participant-table.js';
import { system } from './linux.js';
import { Mark, type SegmentFile } from './segment-file.js';
import { Hold, type Address } from './system.js';

// The ids of a file's handles. For the table that counts them, see participant-table.ts.
// 1. An id is alive while some descriptor has its mark, so only a thread that finds a lock taken asks the kernel.
// 2. Ids are numbered by `issued`, and do not come again while the file stays in use.
// 3. After a copy or a power cut, `issued` may be older than an id in a lock. So whoever finds no other writer moves
//    it on by a random amount.

/** A thread inside a system call cannot be terminated, and one of the pool delays the exit of its process. */
const LONGEST_SLEEP_MS = 100;
const JOIN_ATTEMPTS = 1000;

/** How many more threads of Node's pool may sleep on words. Half are left for other work, and workers take none. */
let spareThreads: number | undefined;

function markOf(id: number): number {
  return Mark.Ids + (id & Id.NumberMask);
}

function isMapped(id: number): boolean {
  return (id & Id.KindMask) === Id.Mapped;
}

/** The host of a mapped file. It sleeps on futexes, and the kernel tells it who lives. */
export class FileHost extends Host {
  /** @param address - Where the kernel finds `words`. */
  constructor(
    words: Int32Array,
    private readonly table: number,
    private readonly file: SegmentFile,
    private readonly address: Address,
    readOnly: boolean,
    onlookers: Onlookers,
  ) {
    super(words, readOnly, onlookers);
    // At once, since read-only handles tell by the ids whether a writer is there.
    if (readOnly) return;
    this.ownId = this.join();
    new ProcessTable(this, table).record(this.ownId, process.pid);
  }

  override describe(id: number): string {
    return new ProcessTable(this, this.table).describe(id);
  }

  isAlive(id: number): boolean {
    return isMapped(id) && (id === this.ownId || this.file.markedByOthers(markOf(id)));
  }

  isLocal(id: number): boolean {
    return isMapped(id) && this.file.markedHere(markOf(id));
  }

  sleep(index: number, value: number, ms: number): void {
    system().sleep(this.addressOf(index), value, Math.min(ms, LONGEST_SLEEP_MS));
  }

  protected watch(index: number, value: number, ms: number, woken: () => void): boolean {
    spareThreads ??= isMainThread ? Math.min(8, (Number(process.env.UV_THREADPOOL_SIZE) || 4) >> 1) : 0;
    if (spareThreads <= 0) return false;
    system().sleepInPool(this.addressOf(index), value, Math.min(ms, LONGEST_SLEEP_MS), () => {
      spareThreads!++;
      woken();
    });
    spareThreads--;
    return true;
  }

  protected wakeOthers(index: number): void {
    system().wake(this.addressOf(index));
  }

  protected join(): number {
    const { words, file } = this;
    const issued = this.table / 4;
    if (!file.hasOtherWriters()) Atomics.add(words, issued, Math.random() * Id.NumberMask);
    for (let attempt = 0; attempt < JOIN_ATTEMPTS; attempt++) {
      const id = Id.Mapped | ((Atomics.add(words, issued, 1) + 1) & Id.NumberMask);
      if (file.mark(markOf(id), Hold.Exclusive)) return id;
    }
    throw new StowageError(`another program has locked all of ${file.path} with fcntl. Open it once that program has let go.`);
  }

  private addressOf(index: number): Address {
    return this.address + BigInt(index * 4);
  }
}
