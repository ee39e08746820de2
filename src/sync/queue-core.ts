import type { TreeMultiMap } from '../containers/tree/tree-multi-map.js';
import { LENGTH_OFFSET } from '../storage/segment-header.js';
import type { Input } from '../types/input.js';
import type { Codec } from '../types/type.js';
import { Signal } from './signal.js';
import type { SyncBlock } from './sync-block.js';
import { Transfer } from './transfer.js';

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
  private readonly sent: Signal;
  private readonly received: Signal;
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
      space.checkRange(this.header, LENGTH_OFFSET + 4);
      return space.word(this.header + LENGTH_OFFSET);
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

  sending(value: Input<T>, priority: number): Transfer<true> {
    return this.onRoom(() => {
      this.messages.insert([priority, value]);
      this.sent.raise();
      return true;
    });
  }

  receiving(): Transfer<Message<T>> {
    return this.onMessage(() => {
      const [priority, value] = this.messages.popFront()!;
      this.received.raise();
      return { value, priority };
    });
  }

  onRoom<Result>(act: () => Result): Transfer<Result> {
    return new Transfer(this.block, this.received, 'room in the queue', () => (this.messages.size < this.capacity ? act() : undefined));
  }

  onMessage<Result>(act: () => Result): Transfer<Result> {
    return new Transfer(this.block, this.sent, 'a message', () => (this.messages.size > 0 ? act() : undefined));
  }
}
