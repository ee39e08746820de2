import { checkFunction, show } from '../../checks.js';
import { DisposedError } from '../../errors.js';
import { offsetOf, pointerAt, type Pointer } from '../../memory/pointer.js';
import type { Input } from '../../types/input.js';
import { checkAllocator, type Allocator } from '../allocator.js';
import { badFreeError } from '../misuse.js';
import { slotsOf, type Slots } from '../slots.js';
import { Chunks, growthOf, unlessOutOfMemory, type ChunkStats, type GrowthOptions } from './chunks.js';

/**
 * The options of an {@link ObjectPool}.
 * @category Allocators
 */
export interface ObjectPoolOptions<T> extends GrowthOptions {
  /** Called once with each object, just before it is destroyed. It may destroy other objects of the pool. */
  readonly destructor?: (value: T) => void;
}

const enum Phase {
  Open,
  Disposing,
  Disposed,
}

/**
 * Single objects of the upstream's type, for one thread. Those that are left at {@link dispose} are destroyed with it.
 *
 * @example
 * ```ts
 * import { ObjectPool, StdAllocator } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const closed: string[] = [];
 * const sessions = new ObjectPool(new StdAllocator(t.struct({ user: t.string })), { destructor: ({ user }) => closed.push(user) });
 * sessions.construct({ user: 'ada' });
 * sessions.destroy(sessions.construct({ user: 'grace' }));
 * sessions.dispose();
 * closed; // => ['grace', 'ada']
 * ```
 * @category Allocators
 */
export class ObjectPool<T = unknown> {
  /** Where its blocks come from, and whatever its objects own. */
  readonly upstream: Allocator<T>;
  /** @internal */
  private readonly slots: Slots<T>;
  /** @internal */
  private readonly chunks: Chunks;
  /** @internal */
  private readonly destructor: ((value: never) => void) | undefined;
  /** @internal The objects whose destructor is running. */
  private readonly dying = new Set<Pointer<T>>();
  /** @internal */
  private phase = Phase.Open;

  constructor(upstream: Allocator<T>, options?: ObjectPoolOptions<T>) {
    checkAllocator(upstream, 'The upstream of ObjectPool');
    const growth = growthOf(options, ['destructor'], 'new ObjectPool(upstream, OPTIONS)');
    if (options?.destructor !== undefined) checkFunction(options.destructor, 'destructor');
    this.upstream = upstream;
    this.slots = slotsOf(upstream);
    this.chunks = new Chunks(upstream, 1, growth, 'ObjectPool');
    this.destructor = options?.destructor;
  }

  /**
   * Makes an object. If it throws, nothing has changed.
   * @throws {@link OutOfMemoryError}
   */
  construct(value: Input<T>): Pointer<T> {
    const { slots, chunks } = this;
    this.checkBefore(Phase.Disposing);
    const stored = slots.pack(value);
    let pointer: Pointer<T>;
    try {
      pointer = pointerAt(chunks.take(1));
    } catch (error) {
      slots.release(stored);
      throw error;
    }
    slots.put(...this.slotOf(pointer), stored);
    return pointer;
  }

  /** As {@link construct}, but gives `undefined` if memory runs out. */
  tryConstruct(value: Input<T>): Pointer<T> | undefined {
    return unlessOutOfMemory(() => this.construct(value));
  }

  /** Reads an object. */
  load(pointer: Pointer<T>): T {
    return this.slots.load(...this.slotOf(pointer));
  }

  /** Overwrites an object, without calling the destructor. */
  store(pointer: Pointer<T>, value: Input<T>): void {
    this.slots.overwrite(...this.slotOf(pointer), value);
  }

  /**
   * Calls the destructor and frees the object, also if the destructor throws.
   * @throws RangeError if there is no such object.
   */
  destroy(pointer: Pointer<T>): void {
    const { slots, chunks, dying, destructor } = this;
    this.checkBefore(Phase.Disposed);
    if (dying.has(pointer) || !chunks.usedBlockAt(offsetOf(pointer), 1)) throw badFreeError(pointer, 'ObjectPool');
    const [block, index] = this.slotOf(pointer);
    dying.add(pointer);
    try {
      destructor?.(slots.load(block, index) as never);
    } finally {
      dying.delete(pointer);
      slots.destroy(block, index, 1);
      chunks.give(offsetOf(pointer), 1);
    }
  }

  /** Whether `pointer` is one of its places, with an object in it or not. */
  isFrom(pointer: Pointer<T>): boolean {
    return this.chunks.blockAt(offsetOf(pointer)) !== undefined;
  }

  /** Returns every empty block to the upstream, and tells whether there was any. */
  release(): boolean {
    return this.chunks.release(false);
  }

  /** The figures as they are now. A chunk holds one object. */
  stats(): ChunkStats {
    return this.chunks.stats();
  }

  /**
   * Destroys every object that is left, and returns all its memory. Any later use throws {@link DisposedError}. If
   * destructors throw, the others still run, and the first error is thrown at the end.
   */
  dispose(): void {
    if (this.phase !== Phase.Open) return;
    if (this.dying.size > 0) throw new TypeError('A destructor cannot dispose of its own pool. Call dispose() after destroy() returns.');
    this.upstream.space.onRollback(() => (this.phase = Phase.Open));
    this.phase = Phase.Disposing;
    const errors: unknown[] = [];
    for (const address of this.chunks.used()) {
      try {
        this.destroy(pointerAt(address));
      } catch (error) {
        errors.push(error);
      }
    }
    this.phase = Phase.Disposed;
    this.chunks.release(true);
    if (errors.length > 0) throw errors[0];
  }

  /** The same as {@link dispose}, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  private checkBefore(phase: Phase): void {
    if (this.phase >= phase) throw new DisposedError('this ObjectPool was disposed of.');
  }

  /** @internal */
  private slotOf(pointer: Pointer<T>): [block: Pointer, index: number] {
    this.checkBefore(Phase.Disposed);
    const block = this.chunks.usedBlockAt(offsetOf(pointer), 1);
    if (block === undefined) throw new RangeError(`This ObjectPool has no object at ${show(pointer)}: it was destroyed, or is another's.`);
    return [block.pointer, this.chunks.indexIn(block, offsetOf(pointer))];
  }
}
