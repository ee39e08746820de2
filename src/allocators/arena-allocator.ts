import { checkCount } from '../checks.js';
import type { Pointer } from '../memory/pointer.js';
import type { Type } from '../types/type.js';
import { AllocatorAdaptor, type Upstream } from './allocator-adaptor.js';
import type { Allocator } from './allocator.js';
import { ArenaProbe, watchArena } from './arena-link.js';
import { Arena } from './arena.js';
import { checkResize } from './bursts.js';
import { badFreeError } from './misuse.js';

/**
 * The figures of an {@link ArenaAllocator} and its rebinds.
 * @category Allocators
 */
export interface ArenaStats {
  /** The bytes that it has handed out since the last `release()`, freed or not. */
  readonly usedBytes: number;
  /** The bytes that it has from its upstream. */
  readonly reservedBytes: number;
}

/**
 * Bump allocation, for data that ends all at once. `deallocate` frees nothing; {@link release} frees everything, and
 * disposes of every container that was built on the arena.
 *
 * @example
 * ```ts
 * import { ArenaAllocator, Segment, SegmentAllocator, TreeSet, Vector } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 20 });
 * const arena = new ArenaAllocator(new SegmentAllocator(segment, t.string));
 * const words = new Vector(['to', 'be', 'or', 'not', 'to', 'be'], { allocator: arena });
 * new TreeSet(words, { allocator: arena }).size; // => 4
 * arena.release();
 * segment.stats().usedBytes; // => 0
 * ```
 * @typeParam S - The class of its segment.
 * @category Allocators
 */
export class ArenaAllocator<T = unknown, S = unknown> extends AllocatorAdaptor<T, S> {
  /** @internal */
  readonly arena: Arena;
  /** @internal Where objects come from, on the heap. */
  private readonly objects: Allocator<unknown> | undefined;

  constructor(upstream: Upstream<T, S>);
  /** @internal */
  constructor(upstream: Upstream<T, S>, arena: Arena);
  constructor(upstream: Upstream<T, S>, arena?: Arena) {
    super(upstream);
    if (arena !== undefined && !(arena instanceof Arena)) {
      throw new TypeError('An arena has no options. Call it as new ArenaAllocator(upstream).');
    }
    this.arena = arena ?? new Arena(upstream);
    this.objects = this.space.kind === 'heap' ? Arena.objectSource(upstream) : undefined;
    if (arena === undefined) watchArena(upstream, () => this.arena.forget());
  }

  override allocate(count: number): Pointer<T> {
    const { arena, objects } = this;
    const bytes = this.bytesFor(count);
    return (objects ? arena.adopt(objects, count) : arena.bump(bytes, this.type.alignment)) as Pointer<T>;
  }

  /** Frees nothing. In a segment it refuses a pointer that lies outside the arena. */
  override deallocate(pointer: Pointer<T>, count: number): void {
    this.checkOwn(pointer, count);
  }

  rebind<U>(type: Type<U>): ArenaAllocator<U, S> {
    if (type instanceof ArenaProbe) type.arena ??= this.arena;
    return new ArenaAllocator<U, S>(this.upstream.rebind(type), this.arena);
  }

  /** An arena equals only itself and its rebinds. */
  override equals(other: Allocator<unknown>): boolean {
    return other instanceof ArenaAllocator && other.arena === this.arena;
  }

  /** In a segment, any block can shrink, and the latest can grow: see {@link Allocator.resizeInPlace}. */
  resizeInPlace(pointer: Pointer<T>, count: number, least: number, preferred: number): number | undefined {
    const { arena, type: { size } } = this;
    this.checkOwn(pointer, count);
    checkResize(least, preferred);
    if (this.objects) return undefined;
    const received = Math.min(preferred, Math.floor(arena.reachOf(pointer, count * size) / size));
    if (received < least) return undefined;
    arena.resize(pointer, count * size, received * size);
    return received;
  }

  /**
   * Gives all its memory back to the upstream. Its containers then throw {@link DisposedError}, and the pools, trackers
   * and budgets over it start afresh. The arena can be used again.
   */
  release(): void {
    this.arena.release();
  }

  /** The same as {@link release}, for `using`. */
  [Symbol.dispose](): void {
    this.release();
  }

  /** The figures as they are now. */
  stats(): ArenaStats {
    const { usedBytes, reservedBytes } = this.arena.position;
    return { usedBytes, reservedBytes };
  }

  /** @internal */
  private bytesFor(count: number): number {
    checkCount(count, 'count');
    return count * this.type.size;
  }

  /** @internal */
  private checkOwn(pointer: Pointer<T>, count: number): void {
    const bytes = this.bytesFor(count);
    const plausible = this.objects ? typeof pointer === 'object' && pointer !== null : this.arena.contains(pointer, bytes);
    if (!plausible) throw badFreeError(pointer, 'ArenaAllocator');
  }
}
