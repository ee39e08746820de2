import type { Host } from './host.js';

// The participant table, in a segment's control area:  | issued | floor | name | id | name | id | … |
// 1. Ids are numbered by `issued`. Those numbered up to `floor` belong to the bytes that these were copied from.
// 2. A slot's name is 0 if it is free. In memory it is one more than the number that a worker gave as its `participant`;
//    in a file it is the bitwise complement of a process id, which no participant can be taken for.
// 3. A slot's id is set after its name and cleared before it. A registered id is alive while it has a slot.
export const enum TableWord {
  Issued = 0,
  Floor = 1,
  Slots = 2,
}

export const enum SlotWord {
  Name = 0,
  Id = 1,
  Count = 2,
}

export const SLOTS = 128;
export const PARTICIPANT_TABLE_BYTES = (TableWord.Slots + SLOTS * SlotWord.Count) * 4;

/** A file uses only the later half, so that a byte copy of it still has room for workers. */
const PROCESS_SLOTS = SLOTS / 2;
const UNKNOWN_PROCESS = ~0;

/** Which process each writable handle on a file belongs to. It serves error messages alone, so a full table does no harm. */
export class ProcessTable {
  /** @param address - That of the participant table. */
  constructor(private readonly host: Host, private readonly address: number) {}

  /** Takes over the first slot whose handle is gone. */
  record(id: number, pid: number): void {
    const { host } = this;
    const { words } = host;
    for (const slot of this.slotsFrom(id)) {
      const previous = Atomics.load(words, slot + SlotWord.Id);
      if (host.isAlive(previous)) continue;
      Atomics.compareExchange(words, slot + SlotWord.Name, 0, UNKNOWN_PROCESS);
      if (Atomics.compareExchange(words, slot + SlotWord.Id, previous, id) !== previous) continue;
      Atomics.store(words, slot + SlotWord.Name, ~pid);
      return;
    }
  }

  /** Names the process of an id, for a message. A handle that release 1.0.0 opened has no slot. */
  describe(id: number): string {
    const { host } = this;
    const slot = this.slotsFrom(id).find((it) => Atomics.load(host.words, it + SlotWord.Id) === id);
    const pid = slot === undefined ? 0 : ~Atomics.load(host.words, slot + SlotWord.Name);
    if (pid <= 0) return 'another handle';
    return host.isLocal(id) ? `this thread of process ${pid}` : `process ${pid}`;
  }

  /** The first word of each slot, starting where `id` is most likely to be. */
  private slotsFrom(id: number): number[] {
    const first = this.address / 4 + TableWord.Slots + (SLOTS - PROCESS_SLOTS) * SlotWord.Count;
    return Array.from({ length: PROCESS_SLOTS }, (_, i) => first + (((id >>> 0) + i) % PROCESS_SLOTS) * SlotWord.Count);
  }
}
