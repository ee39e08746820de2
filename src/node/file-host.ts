import { isMainThread } from 'node:worker_threads';
import { Host, Id, type ReadOnlyReaders } from '../sync/host.js';
import { pause } from '../sync/memory-host.js';
import { ProcessTable } from '../sync/participant-table.js';
import { LockByte, type SegmentFile } from './segment-file.js';
import { system } from './system/current.js';
import { Hold, type Address, type SharedWord } from './system/system.js';

// The ids of a file's handles. For the table that counts them, see participant-table.ts.
// 1. An id is alive while some descriptor has the lock on its byte, so only a thread that finds a lock taken asks the kernel.
// 2. Ids are numbered by `issued`, and do not come again while the file stays in use.
// 3. After a copy or a power cut, `issued` may be older than an id in a lock. So whoever finds no other writer moves
//    it on by a random amount.

/** A thread inside a system call cannot be terminated, and one of the pool delays the exit of its process. */
const LONGEST_SLEEP_MS = 100;
const JOIN_ATTEMPTS = 1000;

/** How many more threads of Node's pool may sleep on words. Half are left for other work, and workers take none. */
let spareThreads: number | undefined;

function byteOf(id: number): number {
  return LockByte.Ids + (id & Id.NumberMask);
}

function isMapped(id: number): boolean {
  return (id & Id.KindMask) === Id.Mapped;
}

/** The host of a mapped file. The kernel tells it who lives. */
export class FileHost extends Host {
  /** @param address - Where the kernel finds `words`. */
  constructor(
    words: Int32Array,
    private readonly table: number,
    private readonly file: SegmentFile,
    private readonly address: Address,
    readOnly: boolean,
    readOnlyReaders?: ReadOnlyReaders,
  ) {
    super(words, readOnly, readOnlyReaders);
    // At once, since read-only handles tell by the ids whether a writer is there.
    if (readOnly) return;
    this.ownId = this.join();
    new ProcessTable(this, table).record(this.ownId, process.pid);
  }

  override describe(id: number): string {
    return new ProcessTable(this, this.table).describe(id);
  }

  isAlive(id: number): boolean {
    return isMapped(id) && (id === this.ownId || this.file.isLockedByOthers(byteOf(id), 1, Hold.Shared));
  }

  isLocal(id: number): boolean {
    return isMapped(id) && this.file.isLockedHere(byteOf(id));
  }

  sleep(index: number, value: number, ms: number): void {
    system().sleep(this.word(index), value, Math.min(ms, LONGEST_SLEEP_MS));
  }

  protected watch(index: number, value: number, ms: number, woken: () => void): boolean {
    spareThreads ??= isMainThread ? Math.min(8, (Number(process.env.UV_THREADPOOL_SIZE) || 4) >> 1) : 0;
    if (spareThreads <= 0) return false;
    const started = system().sleepInPool(this.word(index), value, Math.min(ms, LONGEST_SLEEP_MS), () => {
      spareThreads!++;
      woken();
    });
    if (started) spareThreads--;
    return started;
  }

  protected wakeOthers(index: number, value: number): void {
    system().wake(this.word(index), value);
  }

  protected join(): number {
    const { words, file } = this;
    const issued = this.table / 4;
    if (!file.hasOtherWriters()) Atomics.add(words, issued, Math.random() * Id.NumberMask);
    for (let attempt = 0; attempt < JOIN_ATTEMPTS; attempt++) {
      const id = Id.Mapped | ((Atomics.add(words, issued, 1) + 1) & Id.NumberMask);
      if (file.lock(byteOf(id), Hold.Exclusive)) return id;
      // On Windows, whoever looks for writers is in the way of every id for an instant.
      pause(1);
    }
    throw file.lockedByAnotherProgram();
  }

  private word(index: number): SharedWord {
    return { file: this.file.identity, words: this.words, index, address: this.address + BigInt(index * 4) };
  }
}
