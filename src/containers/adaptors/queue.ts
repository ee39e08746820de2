import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { SEQUENCE } from '../handle.js';
import type { ContainerOptions } from '../options.js';
import { DEQUE, type Deque } from '../deque/deque.js';
import type { List } from '../list/list.js';
import { Adaptor, backingFor, copyFor, type AdaptorKind, type Backing } from './adaptor.js';

/**
 * The options of a {@link Queue}.
 * @category Containers
 */
export interface QueueOptions<T, A extends Allocator<T>> extends ContainerOptions<T, A> {
  /** The class of sequence that holds the elements, `Deque` by default; or a sequence for the queue to take over. */
  readonly container?: typeof Deque | typeof List | Deque<T, A> | List<T, A>;
}

const QUEUE: AdaptorKind = {
  name: 'Queue',
  optionNames: ['allocator', 'container'],
  sequence: DEQUE,
  needs: 'popFront',
  suitable: 'Deque or List',
};

/**
 * First in, first out. `push`, `pop`, `front` and `back` are O(1). A `for…of` loop goes from the front to the back.
 *
 * @example
 * ```ts
 * import { Queue } from 'stowage';
 *
 * const jobs = new Queue(['build', 'test']);
 * jobs.push('ship');
 * console.log(jobs.pop(), jobs.front(), jobs.back()); // build test ship
 * ```
 * @category Containers
 */
export class Queue<T = unknown, A extends Allocator<T> = Allocator<T>> extends Adaptor<T, A> {
  /** @internal */
  declare readonly [SEQUENCE]: Backing<Deque<T>>;

  /** An empty queue. */
  constructor(options?: QueueOptions<T, A>);
  /** A queue of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: QueueOptions<T, A> & Required<ContainerOptions<T, A>>);
  /** A queue of `items`, with the first at the front. */
  constructor(items?: Iterable<T> | null, options?: QueueOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super(backingFor(QUEUE, first, second));
  }

  get size(): number {
    return this[SEQUENCE].ends.size;
  }

  override get [Symbol.toStringTag](): string {
    return QUEUE.name;
  }

  push(value: Input<T>): void {
    this[SEQUENCE].ends.pushBack(value);
  }

  /** Removes the oldest element and returns it, or `undefined` if there is none. */
  pop(): T | undefined {
    return this[SEQUENCE].ends.popFront();
  }

  /** The oldest element, or `undefined` if there is none. */
  front(): T | undefined {
    return this[SEQUENCE].ends.front();
  }

  /** The newest element, or `undefined` if there is none. */
  back(): T | undefined {
    return this[SEQUENCE].ends.back();
  }

  /** A copy, with the same options unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: QueueOptions<T, B>): Queue<T, B> {
    return new Queue(...copyFor(QUEUE, this, options));
  }

  override swap(other: Queue<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link Queue}.
 * @category Element types
 */
export function queue<T>(element: Type<T>, options?: StoredOptions): Type<Queue<T> & Nested> {
  return containerType<Queue<T>>('queue', Queue, DEQUE, [element], options);
}
