import type { Allocator } from '../../allocators/allocator.js';
import { checkCount, checkFunction } from '../../checks.js';
import type { Walk } from '../../iterators/walk.js';
import { whileLocked } from '../../storage/reentrancy.js';
import { traitsOf, type Container } from '../container.js';
import { HANDLE, structureOf, type Handle } from '../handle.js';
import { Keyed, type Entry } from '../keyed/keyed.js';
import type { ContainerOptions } from '../options.js';
import type { HashIterator } from './hash-iterator.js';
import type { HashStructure } from './hash-structure.js';

/**
 * The options of a hash container. Give both `hash` and `equals`, or neither.
 * @category Containers
 */
export interface HashOptions<K, T, A> extends ContainerOptions<T, A> {
  /** Anything that equal keys share and others seldom do, such as an id. It need not be well spread. */
  readonly hash?: (key: K) => number | string | bigint;
  /** Whether two keys are the same. */
  readonly equals?: (a: K, b: K) => boolean;
}

/** The key of `pairsWith`, which another copy of the package can call too. */
const PAIRS_WITH: unique symbol = /* @__PURE__ */ Symbol.for('stowage.hash.pairsWith');

/**
 * A set or a map in a hash table. A search, an insert and an erase are O(1) on average, whatever the keys: each table
 * has a random seed. Elements are walked in the order of their insertion, and as on a `Map`, `for…of` and `forEach`
 * tolerate any change during the loop.
 *
 * Keys of `t.any` are told apart as in a `Map`, unless the options give `hash` and `equals`. Keys of any other type,
 * tuples, structs, dates, bytes and JSON included, go by value. A look-up with a key of the wrong type finds nothing.
 * @category Containers
 */
export abstract class Hashed<K, V, T, A extends Allocator<T>, It extends HashIterator<T>> extends Keyed<K, V, T, A, It> {
  /** @internal */
  declare readonly [HANDLE]: Handle<HashStructure<K, V, T, It>>;

  get size(): number {
    return this[HANDLE].structure.size;
  }

  begin(): It {
    return this[HANDLE].structure.begin();
  }

  end(): It {
    return this[HANDLE].structure.end();
  }

  find(key: K): It {
    const structure = this[HANDLE].structure;
    return structure.iteratorAt(structure.search(structure.live(), key));
  }

  has(key: K): boolean {
    return this[HANDLE].structure.has(key);
  }

  count(key: K): number {
    return this[HANDLE].structure.count(key);
  }

  /** The first element of a walk, which is the oldest; or `undefined` if there is none. */
  front(): T | undefined {
    const structure = this[HANDLE].structure;
    const table = structure.live();
    const entry = structure.first();
    return entry < 0 ? undefined : (table.elementAt(entry) as T);
  }

  /** The last element of a walk, or `undefined` if there is none. */
  back(): T | undefined {
    const structure = this[HANDLE].structure;
    const table = structure.live();
    const entry = structure.last();
    return entry < 0 ? undefined : (table.elementAt(entry) as T);
  }

  /** Removes the first element and returns it, or `undefined` if there is none. */
  popFront(): T | undefined {
    return this[HANDLE].structure.popFront();
  }

  [Symbol.iterator](): Walk<T extends Entry<K, V> ? T & [K, V] : T> {
    return this[HANDLE].structure[Symbol.iterator]() as Walk<never>;
  }

  forEach(callback: (value: V, key: K, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    this[HANDLE].structure.forEach(callback, thisArg, this);
  }

  /** Whether both hold equal elements, in whatever order. Between two hash containers, the key rules of either may say so. */
  override equals(other: Container<T>): boolean {
    const { unordered } = traitsOf(other);
    if (other.size !== this.size) return false;
    if (!(PAIRS_WITH in other)) return unordered ? other.equals(this) : this[PAIRS_WITH](other);
    return this[PAIRS_WITH](other) || (other as this)[PAIRS_WITH](this);
  }

  /** Removes all elements, and gives back their memory. */
  override clear(): void {
    this[HANDLE].structure.clear();
  }

  /** Makes room for `count` elements in all, so that inserting up to that many does not make the table grow. */
  reserve(count: number): void {
    checkCount(count, 'count');
    structureOf(this).reserve(count);
  }

  /** Gives back the memory that the elements do not need. Erasing alone never makes the table smaller. */
  shrinkToFit(): void {
    structureOf(this).shrinkToFit();
  }

  /** @internal Whether each element of `other` is equal to a different one of these, by this container's key rules. */
  [PAIRS_WITH](other: Container<T>): boolean {
    const structure = structureOf(this);
    const { entrySlots } = structure;
    const own = entrySlots.values?.type;
    const theirs = traitsOf(other).type.parts[1] as typeof own;
    const valueType = own && theirs ? own.forComparingWith(theirs) : own;
    return whileLocked(structure, () => {
      const table = structure.live();
      const paired = new Uint8Array(structure.used);
      // For the first entry of each key: where its unpaired entries begin, so that equal containers take linear time.
      const unpaired = new Int32Array(structure.used);
      for (const element of other) {
        if (valueType && !(Array.isArray(element) && element.length === 2)) return false;
        const head = structure.search(table, entrySlots.keyOf(element));
        if (head < 0) return false;
        let entry = unpaired[head] || head;
        while (entry >= 0 && paired[entry]) entry = structure.nextEqual(entry);
        unpaired[head] = entry;
        while (entry >= 0 && (paired[entry] || (valueType && !valueType.equals(table.valueAt(entry), entrySlots.mappedOf(element) as V)))) {
          entry = structure.nextEqual(entry);
        }
        if (entry < 0) return false;
        paired[entry] = 1;
      }
      return true;
    });
  }
}
