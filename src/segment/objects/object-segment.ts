import type { Container } from '../../containers/container.js';
import { string } from '../../types/bodies.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { BaseSegment } from '../base-segment.js';
import type { SegmentCore } from '../core.js';
import { SegmentAllocator } from '../segment-allocator.js';
import { Batches, type BatchOptions } from './batches.js';
import type { Conversion } from './conversion.js';
import { ANONYMOUS, UNIQUE } from './directory.js';
import type { FixedArray } from './fixed-array.js';
import { describeObject, type ObjectInfo } from './listing.js';
import { migrate, type Converter } from './migration.js';
import { checkName, ObjectStore } from './object-store.js';
import type { Ref } from './ref.js';
import type { Plain } from './to-plain.js';

/**
 * What a segment gives for an object of type `T`: the container, array, lock or queue itself, or else a {@link Ref}.
 * @category Segments
 */
export type ObjectOf<T> = [T] extends [infer Own & Nested] ? Own : Ref<T>;

/**
 * The objects of a segment: named, unique and anonymous. Every method is safe from any thread.
 * @category Segments
 */
export abstract class ObjectSegment extends BaseSegment {
  /** @internal */
  readonly store: ObjectStore;

  /** @internal */
  protected constructor(core: SegmentCore) {
    super(core);
    this.store = new ObjectStore(core, new SegmentAllocator(this, string));
  }

  /**
   * Makes an object that any thread can find by its name. If it throws, it leaves nothing behind.
   *
   * @param name - Any string of 1 to 1,024 characters.
   * @param initial - Its value, or any iterable for a container. Without one it is zero or empty.
   * @throws {@link StowageError} if the name is taken.
   */
  construct<T>(name: string, type: Type<T>, initial?: NoInfer<Input<T>>): ObjectOf<T> {
    return this.store.construct(checkName(name), type, initial) as ObjectOf<T>;
  }

  /**
   * The object with this name, or `undefined`. Nothing is copied.
   *
   * @throws {@link TypeMismatchError} if it was made with another type.
   */
  find<T>(name: string, type: Type<T>): ObjectOf<T> | undefined {
    return this.store.find(checkName(name), type) as ObjectOf<T> | undefined;
  }

  /**
   * The object with this name, which is first constructed if there is none. Threads that race all get the same one, and
   * only one of them reads its `initial`. Meanwhile the others wait to allocate, so a generator must not wait for them.
   */
  findOrConstruct<T>(name: string, type: Type<T>, initial?: NoInfer<Input<T>>): ObjectOf<T> {
    return this.store.findOrConstruct(checkName(name), type, initial) as ObjectOf<T>;
  }

  /**
   * Makes the one unique object of a type, which is found by its type alone.
   *
   * @throws {@link StowageError} if there is one already.
   */
  constructUnique<T>(type: Type<T>, initial?: NoInfer<Input<T>>): ObjectOf<T> {
    return this.store.construct(UNIQUE, type, initial) as ObjectOf<T>;
  }

  /** The unique object of a type, or `undefined`. */
  findUnique<T>(type: Type<T>): ObjectOf<T> | undefined {
    return this.store.find(UNIQUE, type) as ObjectOf<T> | undefined;
  }

  /** The unique object of a type, which is first constructed if there is none. It is atomic, as {@link findOrConstruct} is. */
  findOrConstructUnique<T>(type: Type<T>, initial?: NoInfer<Input<T>>): ObjectOf<T> {
    return this.store.findOrConstruct(UNIQUE, type, initial) as ObjectOf<T>;
  }

  /** Makes an object without a name. Other threads reach it through {@link handleOf}. */
  constructAnonymous<T>(type: Type<T>, initial?: NoInfer<Input<T>>): ObjectOf<T> {
    return this.store.construct(ANONYMOUS, type, initial) as ObjectOf<T>;
  }

  /** The number that stands for an object in every thread and every copy of the segment. `t.pointer` stores one. */
  handleOf(object: Disposable): number {
    return this.store.handleOf(object);
  }

  /**
   * The object that a number from {@link handleOf} stands for, in O(1).
   *
   * @throws {@link DisposedError} if the object is gone.
   * @throws {@link TypeMismatchError} if it was made with another type.
   */
  fromHandle<T>(handle: number, type: Type<T>): ObjectOf<T> {
    return this.store.fromHandle(handle, type) as ObjectOf<T>;
  }

  /**
   * Destroys an object with all that it owns, and returns whether there was one. It works on a full segment.
   *
   * @param target - Its name, its handle, the object itself, or the type of a unique object.
   */
  destroy(target: string | number | Disposable | Type): boolean {
    return this.store.destroy(target);
  }

  /**
   * Gives an object another name. Its handle, and what threads have found of it, stay valid.
   *
   * @throws {@link StowageError} if there is no object called `name`, or another one is called `newName`.
   */
  rename(name: string, newName: string): void {
    this.store.rename(checkName(name), checkName(newName));
  }

  /**
   * Replaces the object `name`, of the type `from`, by one of the type `to`, and returns it. If it has the type `to` already, it
   * is only returned, so every process may call this when it starts. It is one transaction: an error or a kill leaves the old
   * object. The segment needs room for both. The old object's handle dangles afterwards.
   *
   * Without `convert`, fields may be reordered, numbers widened, and optional or nullable fields added.
   *
   * @example
   * ```ts
   * import { Segment } from 'stowage';
   * import * as t from 'stowage/types';
   *
   * const Old = t.treeMap(t.string, t.struct({ stock: t.u8 }));
   * const New = t.treeMap(t.string, t.struct({ stock: t.u32, note: t.nullable(t.string) }));
   * const segment = Segment.heap({ size: 1 << 16 });
   * segment.construct('products', Old, [['tea', { stock: 7 }]]);
   * segment.migrate('products', Old, New).get('tea'); // => { stock: 7, note: null }
   * ```
   * @param convert - Maps one element, which in a map is a `[key, value]` pair. Unless both types are containers, it maps the value.
   * @throws {@link TypeMismatchError} if the object has neither type, or if data would be lost. The message names the field.
   * @throws {@link StowageError} if there is no such object.
   */
  migrate<From, To>(name: string, from: Type<From>, to: Type<To>, convert?: NoInfer<Converter<From, To>>): ObjectOf<To> {
    return migrate(this.core, this.store, checkName(name), from, to, convert as Conversion | undefined) as ObjectOf<To>;
  }

  /**
   * Reads a container in batches, each in a {@link read} of its own, and holds no lock in between. It gives arrays of
   * plain elements, as `toPlain` makes them, to `for…of`, and to `for await`, which waits for each read without blocking.
   *
   * Others may change the container meanwhile. In a tree, flat or hash container, an element that is there throughout
   * comes exactly once. Other containers are read as their own `for…of` loop would.
   *
   * @example
   * ```ts
   * import { Segment } from 'stowage';
   * import * as t from 'stowage/types';
   *
   * const segment = Segment.shared({ size: 1 << 16 });
   * const sizes = segment.construct('sizes', t.treeSet(t.u8), [38, 40, 42]);
   * [...segment.readInBatches(sizes, { size: 2 })]; // => [[38, 40], [42]]
   * ```
   */
  readInBatches<T>(container: Container<T> | FixedArray<T>, options?: BatchOptions): Iterable<Plain<T>[]> & AsyncIterable<Plain<T>[]> {
    return new Batches(this, container, options);
  }

  /** The names of its objects, in ascending order. */
  names(): string[] {
    return this.core.inspect(() => this.store.directory.sortedNames());
  }

  /** All its objects, oldest first. It reads every one in full to measure it, so none may be changed outside a transaction meanwhile. */
  objects(): ObjectInfo[] {
    const { core, store } = this;
    return core.inspectAll(() => store.directory.list().map((object) => describeObject(core.space, store, object)));
  }
}
