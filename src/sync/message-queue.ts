import type { Allocator } from '../allocators/allocator.js';
import { checkCount, checkOptions, figure, show } from '../checks.js';
import { treeMultiMap } from '../containers/tree/tree-multi-map.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import { MAX_SIZE } from '../storage/structure.js';
import { checkLimits, checkPortable, checkType } from '../types/check-type.js';
import type { Input, Seeded } from '../types/input.js';
import { i32 } from '../types/numbers.js';
import { descending } from '../types/order.js';
import type { Type } from '../types/type.js';
import { misfit, PrimitiveType, type Body } from './primitive-type.js';
import { Primitive, type Lifetime } from './primitive.js';
import { QueueCore, QueueOffset, type Message, type Messages } from './queue-core.js';
import { asyncTimeoutOf, timeoutOf, type AsyncWaitOptions, type WaitOptions } from './waiting.js';

/**
 * The options of `t.messageQueue`.
 * @category Element types
 */
export interface MessageQueueOptions {
  /** The most messages that it holds. It is part of the type. Memory is allocated as they are sent. */
  readonly capacity: number;
}

/**
 * The options of every way to send a message.
 * @category Synchronisation
 */
export interface SendOptions {
  /** A signed 32-bit integer, 0 by default. The highest is received first. */
  readonly priority?: number;
}

function priorityOf({ priority = 0 }: SendOptions = {}): number {
  if (typeof priority === 'number' && (priority | 0) === priority) return priority;
  const Problem = typeof priority === 'number' ? RangeError : TypeError;
  throw new Problem(`priority must be a whole number from -2,147,483,648 to 2,147,483,647, not ${show(priority)}.`);
}

/**
 * A bounded queue between any number of threads and processes, which needs no lock. Messages leave by priority, and in
 * the order of their sending within one. A send and a receive are O(log n). Each is whole or undone if its thread dies,
 * and inside a transaction it stands or falls with the rest.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const jobs = Segment.shared({ size: 1 << 16 }).construct('jobs', t.messageQueue(t.string, { capacity: 100 }));
 * jobs.send('sweep');
 * jobs.send('put out the fire', { priority: 9 });
 * jobs.receive(); // => ({ value: 'put out the fire', priority: 9 })
 * ```
 * @category Synchronisation
 */
export class MessageQueue<T> extends Primitive {
  /** @internal */
  readonly core: QueueCore<T>;

  /** @internal */
  constructor(core: QueueCore<T>, life: Lifetime = core.block) {
    super(life);
    this.core = core;
  }

  /** The number of messages at this instant. It does not wait, so it may count those of a transaction in progress. */
  get size(): number {
    return this.core.size;
  }

  /** The most messages that it holds. */
  get capacity(): number {
    this.life.check();
    return this.core.capacity;
  }

  /**
   * Blocks until there is room, and then copies `value` in. If it throws, nothing was sent.
   *
   * @throws {@link LockTimeoutError} if the timeout passes first.
   * @throws {@link OutOfMemoryError} if the segment cannot hold the message.
   * @throws {@link UnsupportedError} if it would have to wait inside a transaction, or block a browser's main thread.
   */
  send(value: Input<T>, options?: SendOptions & WaitOptions): void {
    const timeout = timeoutOf(options, 'send(value, OPTIONS)', ['priority']);
    this.core.sending(value, priorityOf(options)).complete(timeout);
  }

  /** Sends unless the queue is full, and returns whether it did. Like an allocation, it waits for another thread's transaction. */
  trySend(value: Input<T>, options?: SendOptions): boolean {
    checkOptions(options, ['priority'], 'trySend(value, OPTIONS)');
    return this.core.sending(value, priorityOf(options)).tryOnce() ?? false;
  }

  /** As {@link send}, but without blocking. One thread's calls are served in order, and `value` is read only then. */
  async sendAsync(value: Input<T>, options?: SendOptions & AsyncWaitOptions): Promise<void> {
    const timeout = asyncTimeoutOf(options, 'sendAsync(value, OPTIONS)', ['priority']);
    await this.core.sending(value, priorityOf(options)).completeAsync(timeout, options?.signal);
  }

  /**
   * Blocks until there is a message, and removes the oldest of the highest priority.
   *
   * @throws {@link LockTimeoutError} if the timeout passes first.
   * @throws {@link UnsupportedError} if it would have to wait inside a transaction, or block a browser's main thread.
   */
  receive(options?: WaitOptions): Message<T> {
    return this.core.receiving().complete(timeoutOf(options, 'receive(OPTIONS)'));
  }

  /** Receives, or returns `undefined` if the queue is empty. Like an allocation, it waits for another thread's transaction. */
  tryReceive(): Message<T> | undefined {
    return this.core.receiving().tryOnce();
  }

  /** As {@link receive}, but without blocking. One thread's calls are served in order. */
  async receiveAsync(options?: AsyncWaitOptions): Promise<Message<T>> {
    return this.core.receiving().completeAsync(asyncTimeoutOf(options, 'receiveAsync(OPTIONS)'), options?.signal);
  }

  /**
   * Blocks until there is a message, and leaves it there. Nothing can wait inside a transaction, so call this before one
   * that calls {@link tryReceive}. Another receiver may be quicker.
   *
   * @throws {@link LockTimeoutError} if the timeout passes first.
   */
  waitForMessage(options?: WaitOptions): void {
    this.core.onMessage(() => true).complete(timeoutOf(options, 'waitForMessage(OPTIONS)'));
  }

  /** As {@link waitForMessage}, but without blocking. */
  async waitForMessageAsync(options?: AsyncWaitOptions): Promise<void> {
    await this.core.onMessage(() => true).completeAsync(asyncTimeoutOf(options, 'waitForMessageAsync(OPTIONS)'), options?.signal);
  }

  /** As {@link waitForMessage}, until the queue is not full, before a transaction that calls {@link trySend}. */
  waitForRoom(options?: WaitOptions): void {
    this.core.onRoom(() => true).complete(timeoutOf(options, 'waitForRoom(OPTIONS)'));
  }

  /** As {@link waitForRoom}, but without blocking. */
  async waitForRoomAsync(options?: AsyncWaitOptions): Promise<void> {
    await this.core.onRoom(() => true).completeAsync(asyncTimeoutOf(options, 'waitForRoomAsync(OPTIONS)'), options?.signal);
  }

  /** @internal */
  protected summary(): string {
    return `${this.size} of ${this.capacity}`;
  }
}

/**
 * A {@link MessageQueue} of `element`. Write `null` for a new one, or a handle to refer to the same one.
 * @category Element types
 */
export function messageQueue<T>(element: Type<T>, options: MessageQueueOptions): Type<MessageQueue<T> & Seeded<null | undefined>> {
  checkType(element, 'The first argument of t.messageQueue');
  checkPortable(element);
  checkOptions(options ?? null, ['capacity'], 't.messageQueue(element, OPTIONS)');
  const { capacity } = options;
  checkCount(capacity, 'capacity', 1);
  if (capacity > MAX_SIZE) throw new RangeError(`capacity may be ${figure(MAX_SIZE)} at most, not ${figure(capacity)}.`);
  const description = `messageQueue(${element.description}, { capacity: ${capacity} })`;
  const storage: Type<Messages<T>> = treeMultiMap(i32, element, { compare: descending });

  const bodyFor = (space: SegmentSpace, blocks: Allocator<unknown>): Body<MessageQueue<T>> => {
    const codec = storage.bind(blocks);
    const headerOf = (body: number): number => space.link(body + QueueOffset.Messages);
    return {
      open: (block) => new MessageQueue(new QueueCore(block, codec, capacity)),
      create(body, seed) {
        if (seed !== undefined) throw misfit(seed, description);
        space.setLink(body + QueueOffset.Messages, codec.pack([]) as number);
      },
      release: (body) => codec.release(headerOf(body)),
      audit(body, audit) {
        codec.audit(headerOf(body), audit);
        space.expect(codec.unpack(headerOf(body)).size <= capacity, 'MessageQueue', 1, 'it holds more than its capacity');
      },
    };
  };
  const type: Type = checkLimits(new PrimitiveType(description, QueueOffset.End, bodyFor, [element]));
  return type as Type<MessageQueue<T> & Seeded<null | undefined>>;
}
