import { HashStructure } from '#plain/containers/hash/hash-structure.js';
import type { HashWalk } from '#plain/containers/hash/hash-walk.js';
import { MAX_MAP_CAPACITY } from '#plain/containers/hash/map-index.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import { checkIdle } from '../../storage/plain.js';
import type { Batch } from '../keyed/batch.js';
import { NO_ENTRY } from './hash-schema.js';
import { mapBacked, MapWalk } from './map-backed.js';

const Base = /* @__PURE__ */ mapBacked<typeof HashStructure, unknown>(HashStructure);

/** The structure of a `HashSet` or `HashMap` on the default allocator: see map-backed.ts. In a set, the values are `undefined`. */
export class NativeStructure extends Base {
  override get(key: unknown): unknown {
    return this.map === undefined ? super.get(key) : this.map.get(key);
  }

  override set(key: unknown, value: unknown): void {
    const { map } = this;
    if (map === undefined || this.length === MAX_MAP_CAPACITY) return super.set(key, value);
    checkIdle(this);
    this.length = map.set(key, value).size;
  }

  override getOrInsert(key: unknown, value: unknown): unknown {
    return this.map === undefined ? super.getOrInsert(key, value) : this.getOrInsertComputed(key, () => value);
  }

  override getOrInsertComputed(key: unknown, compute: (key: unknown) => unknown): unknown {
    const { map } = this;
    if (map === undefined) return super.getOrInsertComputed(key, compute);
    const present = map.get(key);
    if (present !== undefined || map.has(key)) return present;
    const value = compute(key);
    this.set(key, value);
    return value;
  }

  override delete(key: unknown): boolean {
    const { map } = this;
    if (map === undefined) return super.delete(key);
    checkIdle(this);
    if (!map.delete(key)) return false;
    this.length--;
    return true;
  }

  override adoptBatch(batch: Batch): void {
    const { map } = this;
    const { keys, storedValues, taken } = batch;
    if (map === undefined || this.length + keys.length > MAX_MAP_CAPACITY) return super.adoptBatch(batch);
    for (let i = 0; i < keys.length; i++) if ((taken[i] = !map.has(keys[i]))) this.length = map.set(keys[i], storedValues[i]).size;
  }

  override fillTable(map: Map<unknown, unknown>): void {
    for (const [key, value] of map) this.add(NO_ENTRY, key, 0, key, value);
  }

  override walkMap(what: Yield, map: Map<unknown, unknown>): Walk<unknown> {
    return new NativeWalk(this, what, map);
  }
}

class NativeWalk extends MapWalk<unknown> {
  declare private source: Iterator<unknown>;

  constructor(owner: NativeStructure, what: Yield, map: Map<unknown, unknown>) {
    super(owner, what);
    this.enter(map);
  }

  next(): IteratorResult<unknown, undefined> {
    const { map, owner } = this;
    if (map !== owner.map || map === undefined) return this.nextElsewhere();
    const step = this.source.next();
    const done = step.done === true;
    let value: unknown = step.value;
    if (done) this.map = undefined;
    else if (this.what === Yield.Entries && !owner.config.variant.isMap) value = [value, value];
    return { value, done } as IteratorResult<unknown, undefined>;
  }

  protected enter(map: Map<unknown, unknown>): void {
    this.map = map;
    if (this.what === Yield.Keys || !this.owner.config.variant.isMap) this.source = map.keys();
    else this.source = this.what === Yield.Values ? map.values() : map.entries();
  }

  protected handOver(walk: HashWalk, map: Map<unknown, unknown>): void {
    walk.serial = map.size;
    while (!this.source.next().done) walk.serial--;
  }
}
