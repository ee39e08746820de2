import type { Pointer } from '../memory/pointer.js';
import type { Type } from '../types/type.js';
import { checkAllocator, type Allocator } from './allocator.js';
import { BaseAllocator } from './base-allocator.js';

/**
 * An allocator that another gets its memory from.
 * @typeParam S - The class of its segment, if it has one.
 * @category Allocators
 */
export interface Upstream<T, S = unknown> extends Allocator<T> {
  /** The segment that it allocates in. */
  readonly segment?: S;
}

/**
 * The base of an allocator that gets its memory from another. It forwards every call; a subclass writes `rebind`, and
 * overrides what it wants to change. The optional members of {@link Allocator} are not forwarded, so every block passes
 * through `allocate` and `deallocate`, those of strings and nested containers too.
 *
 * @example
 * ```ts
 * import { AllocatorAdaptor, StdAllocator, Vector, type Allocator, type Pointer, type Type } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * class LoggingAllocator<T> extends AllocatorAdaptor<T> {
 *   constructor(upstream: Allocator<T>, readonly log: string[]) {
 *     super(upstream);
 *   }
 *   override allocate(count: number): Pointer<T> {
 *     this.log.push(`${count} × ${this.type}`);
 *     return super.allocate(count);
 *   }
 *   rebind<U>(type: Type<U>): LoggingAllocator<U> {
 *     return new LoggingAllocator(this.upstream.rebind(type), this.log);
 *   }
 * }
 *
 * const allocator = new LoggingAllocator(new StdAllocator(t.f64), []);
 * new Vector([1, 2, 3], { allocator });
 * console.log(allocator.log);
 * ```
 * @typeParam S - The class of its segment.
 * @category Allocators
 */
export abstract class AllocatorAdaptor<T = unknown, S = unknown> extends BaseAllocator<T> {
  /** Where the memory comes from. It has the same element type. */
  readonly upstream: Allocator<T>;
  /** The segment that its memory is in; `undefined` on the heap. */
  readonly segment: S;

  constructor(upstream: Upstream<T, S>) {
    const { name } = new.target;
    checkAllocator(upstream, `The upstream of ${name}`);
    super(upstream.type, upstream.space);
    this.upstream = upstream;
    this.segment = upstream.segment as S;
    if (typeof (this as Partial<Allocator<T>>).rebind !== 'function') {
      throw new TypeError(
        `${name} needs a rebind method, which passes on any state of its own: ` +
          `rebind(type) { return new ${name}(this.upstream.rebind(type), this.state); }`,
      );
    }
  }

  /** An allocator of the same class, over `this.upstream.rebind(type)`, that shares this one's state. */
  abstract override rebind<U>(type: Type<U>): Allocator<U>;

  allocate(count: number): Pointer<T> {
    return this.upstream.allocate(count);
  }

  deallocate(pointer: Pointer<T>, count: number): void {
    this.upstream.deallocate(pointer, count);
  }

  maxSize(): number {
    return this.upstream.maxSize();
  }

  /**
   * True if `other` is of the same class, has an equal upstream, and holds the very same value in each other property.
   * It cannot see `#private` fields or closures, so a subclass that keeps its state there overrides it.
   */
  equals(other: Allocator<unknown>): boolean {
    if (other === this) return true;
    if (!(other instanceof AllocatorAdaptor) || other.constructor !== this.constructor) return false;
    const isShared = (key: PropertyKey): boolean =>
      key === 'type' || key === 'upstream' || key === 'segment' || Object.is(Reflect.get(this, key), Reflect.get(other, key));
    return this.upstream.equals(other.upstream) && [...Reflect.ownKeys(this), ...Reflect.ownKeys(other)].every(isShared);
  }
}
