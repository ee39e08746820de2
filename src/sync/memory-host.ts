import { checkCount, figure } from '../checks.js';
import { StowageError, UnsupportedError } from '../errors.js';
import { Host, Id } from './host.js';
import { PARTICIPANT_TABLE_BYTES, SLOTS, SlotWord, TableWord } from './participant-table.js';

const MAX_PARTICIPANT = 2 ** 31 - 2;

/** The ids that this thread has, by buffer and then by the offset of the segment in it. */
const localIds = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Map<number, Set<number>>>();
/** It starts anywhere, so that a lock which is held in a snapshot from another thread does not pass for this one's. */
let unsharedIds: number | undefined;
let idleWord: Int32Array | null | undefined;

/** A word that nobody wakes, or `null` if this thread may not block, as on a browser's main thread. */
function blockingWord(): Int32Array | null {
  if (idleWord !== undefined) return idleWord;
  try {
    idleWord = new Int32Array(new SharedArrayBuffer(4));
    Atomics.wait(idleWord, 0, 1, 0);
  } catch {
    idleWord = null;
  }
  return idleWord;
}

/** Blocks for `ms`, if this thread may. */
export function pause(ms: number): void {
  const word = blockingWord();
  if (word) Atomics.wait(word, 0, 0, ms);
}

function nameOf(participant: number): number {
  checkCount(participant, 'participant (read a worker\'s threadId before it exits)');
  if (participant <= MAX_PARTICIPANT) return participant + 1;
  throw new RangeError(`participant may be ${figure(MAX_PARTICIPANT)} at most, not ${figure(participant)}.`);
}

function localIdsOf({ buffer, byteOffset }: Int32Array): Set<number> {
  const segments = localIds.get(buffer) ?? new Map<number, Set<number>>();
  const ids = segments.get(byteOffset) ?? new Set<number>();
  localIds.set(buffer, segments.set(byteOffset, ids));
  return ids;
}

/** The host of an in-memory segment. Nothing tells it of a death but `reportDeath`. */
export class MemoryHost extends Host {
  private readonly shared: boolean;
  private readonly table: Int32Array;
  private readonly local: Set<number>;

  /**
   * @param tableAddress - Ignored unless the buffer is shared.
   * @param participant - The number by which this thread's death would be reported.
   */
  constructor(words: Int32Array, tableAddress: number, participant?: number) {
    super(words);
    const name = participant === undefined ? 0 : nameOf(participant);
    this.shared = Object.prototype.toString.call(words.buffer) === '[object SharedArrayBuffer]';
    this.table = words.subarray(tableAddress / 4, (tableAddress + (this.shared ? PARTICIPANT_TABLE_BYTES : 0)) / 4);
    this.local = localIdsOf(words);
    if (this.shared && name !== 0) this.local.add((this.ownId = this.register(name)));
  }

  /** Makes the locks of a worker that has ended available. Gives whether it had attached. */
  reportDeath(participant: number): boolean {
    const name = nameOf(participant);
    const slot = this.slotWith(SlotWord.Name, name);
    if (slot === undefined) return false;
    const id = Atomics.load(this.table, slot + SlotWord.Id);
    if (this.isLocal(id)) throw new RangeError(`Participant ${participant} is this thread, which has not died.`);
    Atomics.compareExchange(this.table, slot + SlotWord.Id, id, Id.None);
    Atomics.compareExchange(this.table, slot + SlotWord.Name, name, 0);
    return true;
  }

  /** For a fresh copy of a segment's bytes: whoever holds a lock in them holds it in the original. */
  retireAll(): void {
    if (!this.shared) return;
    this.table.fill(0, TableWord.Slots);
    this.table[TableWord.Floor] = this.table[TableWord.Issued] & Id.NumberMask;
  }

  isAlive(id: number): boolean {
    if (!this.shared) return this.isLocal(id);
    const kind: Id = id & Id.KindMask;
    if (kind === Id.Registered) return this.slotWith(SlotWord.Id, id) !== undefined;
    const number = id & Id.NumberMask;
    const { table } = this;
    return kind === Id.Anonymous && number > table[TableWord.Floor] && number <= Atomics.load(table, TableWord.Issued) >>> 0;
  }

  isLocal(id: number): boolean {
    return this.local.has(id);
  }

  override describe(id: number): string {
    if (this.isLocal(id)) return 'this thread';
    const slot = this.slotWith(SlotWord.Id, id);
    return slot === undefined ? 'another thread' : `participant ${Atomics.load(this.table, slot + SlotWord.Name) - 1}`;
  }

  override checkBlocking(timeout: number, spin: boolean): void {
    super.checkBlocking(timeout, spin);
    if (!this.shared && timeout === Infinity) {
      throw new StowageError('this wait would never end, because no other thread can reach the segment. Use the async form.');
    }
    if (spin || blockingWord()) return;
    throw new UnsupportedError(
      'this thread may not block, as on a browser\'s main thread. Use the async form of the call, ' +
        'such as transactionAsync, readAsync, lockAsync or receiveAsync.',
    );
  }

  sleep(index: number, value: number, ms: number): void {
    if (!this.shared) pause(ms);
    else if (blockingWord()) Atomics.wait(this.words, index, value, ms);
  }

  protected watch(index: number, value: number, ms: number, woken: () => void): boolean {
    if (!this.shared) return true;
    if (!Atomics.waitAsync) return false;
    void Promise.resolve(Atomics.waitAsync(this.words, index, value, ms).value).then(woken);
    return true;
  }

  protected wakeOthers(index: number): void {
    Atomics.notify(this.words, index);
  }

  protected join(): number {
    // An unshared buffer's ids are of a kind that no shared one takes for alive, and a copy has no local ids.
    unsharedIds ??= Math.floor(Math.random() * Id.NumberMask);
    const id = this.shared ? Id.Anonymous | this.issue() : (unsharedIds++ % Id.NumberMask) + 1;
    this.local.add(id);
    return id;
  }

  private issue(): number {
    const number = (Atomics.add(this.table, TableWord.Issued, 1) + 1) & Id.NumberMask;
    if (number !== 0) return number;
    Atomics.store(this.table, TableWord.Floor, 0);
    return this.issue();
  }

  /** A worker that attaches again gets the id that it had. */
  private register(name: number): number {
    const { table } = this;
    let slot = this.slotWith(SlotWord.Name, name);
    while (slot === undefined) {
      const free = this.slotWith(SlotWord.Name, 0);
      if (free === undefined) {
        throw new RangeError(`A segment has room for ${SLOTS} participants. Call reportDeath() for each worker that has ended.`);
      }
      if (Atomics.compareExchange(table, free + SlotWord.Name, 0, name) === 0) slot = free;
    }
    const id = Id.Registered | this.issue();
    return Atomics.compareExchange(table, slot + SlotWord.Id, Id.None, id) || id;
  }

  private slotWith(field: SlotWord, value: number): number | undefined {
    for (let slot = TableWord.Slots; slot < this.table.length; slot += SlotWord.Count) {
      if (Atomics.load(this.table, slot + field) === value) return slot;
    }
    return undefined;
  }
}
