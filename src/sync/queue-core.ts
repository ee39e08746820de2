import type { TreeMultiMap } from '../containers/tree/tree-multi-map.js';
import { UnsupportedError } from '../errors.js';
import { HeaderBytes } from '../memory/header.js';
import { pointerAt } from '../memory/pointer.js';
import type { Input } from '../types/input.js';
import type { Codec } from '../types/type.js';
import { Signal } from './signal.js';
import type { SyncBlock } from './sync-block.js';
import { IDLE_NAP_MS, type Wait } from './waiting.js';

// The body of a message queue:  | messages | unused | sent | received |
// 1. `messages` links to a multimap from priority to message, highest first, of no more than the type's capacity.
// 2. The multimap is used only in atomic sections, so a change to it is whole or undone, and is part of any transaction.
// 3. `sent` and `received` are signals. They are raised inside the section, so no change stands without its wake-up.
export const enum QueueOffset {
  Messages = 0,
  Sent = 8,
  Received = 12,
  End = 16,
}

/**
 * What a {@link MessageQueue} delivers.
 * @category Synchronisation
 */
export interface Message<T> {
  /** What was sent. A container in it is a copy on the heap. */
  readonly value: T;
  /** The priority that it was sent with. */
  readonly priority: number;
}

export type Messages<T> = TreeMultiMap<number, T>;

/** The sends and receives of one handle on a queue. */
export class QueueCore<T> {
  readonly sent: Signal;
  readonly received: Signal;
  private opened: Messages<T> | undefined = undefined;

  constructor(readonly block: SyncBlock, private readonly codec: Codec<Messages<T>>, readonly capacity: number) {
    this.sent = new Signal(block.host, (block.body + QueueOffset.Sent) / 4);
    this.received = new Signal(block.host, (block.body + QueueOffset.Received) / 4);
  }

  get size(): number {
    const { block } = this;
    const { space } = block;
    block.check();
    // Entering a section undoes what a dead thread left half done. A live one is not waited for.
    const entered = !block.host.readOnly && space.services.tryBeginAtomic(0);
    try {
      space.checkRange(this.header, HeaderBytes.ToCounter);
      return space.header(pointerAt(this.header)).size;
    } finally {
      if (entered) space.services.endAtomic();
    }
  }

  private get header(): number {
    return this.block.space.link(this.block.body + QueueOffset.Messages);
  }

  /** Only inside a section or the segment's `inspect`, where nobody is halfway through changing it. */
  get messages(): Messages<T> {
    this.block.check();
    return (this.opened ??= this.codec.unpack(this.header));
  }

  /** Only inside a section. Gives `undefined` if the queue is full. */
  put(value: Input<T>, priority: number): true | undefined {
    const { messages } = this;
    if (messages.size >= this.capacity) return undefined;
    messages.insert([priority, value]);
    this.sent.raise();
    return true;
  }

  /** Only inside a section. Gives `undefined` if the queue is empty. */
  take(): Message<T> | undefined {
    const { messages } = this;
    if (messages.size === 0) return undefined;
    const first = messages.begin();
    const [priority, stored] = first.element().stored();
    const value = messages.entrySlots.values!.copy(stored);
    messages.erase(first);
    this.received.raise();
    return { value, priority: priority as number };
  }
}

/** A wait until a send or a receive gives a result. Each attempt is one atomic section. */
export class Transfer<Result> implements Wait {
  readonly nap = IDLE_NAP_MS;
  result: Result | undefined = undefined;
  /** Whether the last attempt found another thread in a section or a transaction. */
  private shutOut = false;
  private readonly deadline: number;

  /** @param patience - How long all its attempts together may block for their sections. */
  constructor(
    private readonly block: SyncBlock,
    readonly signal: Signal,
    private readonly step: () => Result | undefined,
    patience: number,
  ) {
    this.deadline = patience === Infinity ? Infinity : performance.now() + patience;
  }

  check(): void {
    this.block.checkWritable();
  }

  attempt(last: boolean): boolean {
    const { services } = this.block.space;
    this.shutOut = !services.tryBeginAtomic(this.deadline === Infinity ? Infinity : Math.max(0, this.deadline - performance.now()));
    if (this.shutOut) return false;
    try {
      this.result = this.step();
    } finally {
      services.endAtomic();
    }
    if (this.result !== undefined) return true;
    if (last || !services.inTransaction) return false;
    throw new UnsupportedError('cannot wait for a queue inside a transaction, which keeps every other thread from it. Use the try form.');
  }

  obstacle(): Promise<void> | undefined {
    return this.shutOut ? this.block.space.services.awaitAtomic(this.nap) : undefined;
  }
}
