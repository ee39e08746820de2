import { HashStructure } from '#plain/containers/hash/hash-structure.js';
import { HashWalk } from '#plain/containers/hash/hash-walk.js';
import { MAX_MAP_CAPACITY } from '#plain/containers/hash/map-index.js';
import type { Table } from '#plain/containers/hash/table.js';
import { checkIdle } from '../../storage/plain.js';
import { WalkBase, Yield, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { RawOptions } from '../../storage/config.js';
import type { Batch } from '../keyed/batch.js';
import { NO_ENTRY } from './hash-family.js';
import type { Position } from './position.js';

/** For each `Map` whose elements were moved to a table, the token that they got there. */
const tokens = /* @__PURE__ */ new WeakMap<object, number>();

/**
 * The structure of a `HashSet` or `HashMap` on the default allocator. Its elements start in the runtime's `Map`, which no
 * table written in JavaScript can match: it alone can read the hash that the runtime keeps in a string or an object.
 *
 * But a `Map` cannot tell where an element is. So the first operation that asks for the table, such as making an iterator,
 * moves the elements into one, where they stay. So does growing beyond what a `Map` can hold.
 */
export class NativeStructure<K = unknown, V = unknown, T = unknown, It = unknown> extends HashStructure<K, V, T, It> {
  /** The elements, until they are in the table. In a set, the values are `undefined`. */
  declare map: Map<K, V> | undefined;

  override reset(): void {
    super.reset();
    this.map = undefined;
  }

  override setOptions(options: RawOptions): void {
    super.setOptions(options);
    if (this.capacity === 0 && this.table.family.direct) this.map ??= new Map();
  }

  override exchange(other: this): void {
    super.exchange(other);
    [this.map, other.map] = [other.map, this.map];
  }

  override live(): Table<K, V> {
    if (this.map !== undefined) this.moveToTable(this.map);
    return super.live();
  }

  override idle(): Table<K, V> {
    checkIdle(this);
    if (this.map !== undefined) this.moveToTable(this.map);
    return this.table;
  }

  // Disposal drops the map, so a read that finds one has nothing to check.

  override has(key: K): boolean {
    return this.map === undefined ? super.has(key) : this.map.has(key);
  }

  override get(key: K): V | undefined {
    return this.map === undefined ? super.get(key) : this.map.get(key);
  }

  override set(key: K, value: unknown): void {
    const { map } = this;
    if (map === undefined || this.length === MAX_MAP_CAPACITY) return super.set(key, value);
    checkIdle(this);
    this.length = map.set(key, value as V).size;
  }

  override getOrInsert(key: K, value: unknown): V {
    if (this.map === undefined) return super.getOrInsert(key, value);
    return this.getOrInsertComputed(key, () => value);
  }

  override getOrInsertComputed(key: K, compute: (key: K) => unknown): V {
    const { map } = this;
    if (map === undefined) return super.getOrInsertComputed(key, compute);
    const present = map.get(key);
    if (present !== undefined || map.has(key)) return present as V;
    const value = compute(key);
    this.set(key, value);
    return value as V;
  }

  override delete(key: K): boolean {
    const { map } = this;
    if (map === undefined) return super.delete(key);
    checkIdle(this);
    if (!map.delete(key)) return false;
    this.length--;
    return true;
  }

  override clear(): void {
    if (this.map === undefined) return super.clear();
    checkIdle(this);
    this.map.clear();
    this.length = 0;
  }

  override reserve(count: number): void {
    if (this.map === undefined || count > MAX_MAP_CAPACITY) super.reserve(count);
    else checkIdle(this);
  }

  override shrinkToFit(): void {
    if (this.map === undefined) super.shrinkToFit();
    else checkIdle(this);
  }

  override adoptBatch(batch: Batch<K>): void {
    const { map } = this;
    const { keys, storedValues, taken } = batch;
    if (map === undefined || this.length + keys.length > MAX_MAP_CAPACITY) return super.adoptBatch(batch);
    for (let i = 0; i < keys.length; i++) if ((taken[i] = !map.has(keys[i]))) this.length = map.set(keys[i], storedValues[i] as V).size;
  }

  override walk(what: Yield, first?: Position, last?: Position): Walk<unknown> {
    return this.map === undefined || first ? super.walk(what, first, last) : new NativeWalk(this, what, this.map);
  }

  override forEach(callback: (value: V, key: K, container: never) => void, thisArg: unknown, container: unknown): void {
    if (this.map === undefined) return super.forEach(callback, thisArg, container);
    for (const entry of this.walk(Yield.Entries) as Walk<[K, V]>) callback.call(thisArg, entry[1], entry[0], container as never);
  }

  protected override auditBlocks(audit: Audit): void {
    if (this.map === undefined) super.auditBlocks(audit);
    else audit.space.expect(this.map.size === this.length, 'Hash', 4, 'the size is wrong');
  }

  protected override freeBlocks(): void {
    this.reset();
  }

  /** The elements get the serials from 1 up. The map is left as it is, for the walks that are in it. */
  private moveToTable(map: Map<K, V>): void {
    this.reset();
    for (const [key, value] of map) this.add(NO_ENTRY, key, 0, key, value);
    if (map.size > 0) tokens.set(map, this.token);
  }
}

/** A walk over the `Map`, which follows the elements if they leave it. */
class NativeWalk extends WalkBase {
  private source: Iterator<unknown>;
  /** Absent once `source` needs no more watching: it is over, or it walks the table. */
  private map: Map<unknown, unknown> | undefined;

  constructor(private readonly owner: NativeStructure, private readonly what: Yield, map: Map<unknown, unknown>) {
    super();
    this.map = map;
    this.source = this.iterate(map);
  }

  next(): IteratorResult<unknown, undefined> {
    if (this.map !== this.owner.map || this.map === undefined) this.follow();
    const step = this.source.next();
    const done = step.done === true;
    let value: unknown = step.value;
    if (done) this.map = undefined;
    else if (this.what === Yield.Entries && this.map !== undefined && !this.owner.config.variant.isMap) value = [value, value];
    return { value, done } as IteratorResult<unknown, undefined>;
  }

  private iterate(map: Map<unknown, unknown>): Iterator<unknown> {
    if (this.what === Yield.Keys || !this.owner.config.variant.isMap) return map.keys();
    return this.what === Yield.Values ? map.values() : map.entries();
  }

  private follow(): void {
    const { owner, map, source } = this;
    owner.checkLive();
    if (map === undefined) return;
    this.map = owner.map;
    // After `assign` or `swap`, all the elements are new to this walk.
    if (owner.map) return void (this.source = this.iterate(owner.map));
    const walk = (this.source = new HashWalk(owner, this.what, undefined, undefined));
    if (tokens.get(map) !== owner.token) return;
    walk.token = owner.token;
    walk.serial = map.size;
    while (!source.next().done) walk.serial--;
  }
}
