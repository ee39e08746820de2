// On the default allocator, the elements of a hash container start in the runtime's `Map`. No table written in JavaScript
// can match it, because it alone can read the hash that the runtime keeps in a string or an object.
//
// But a `Map` cannot tell where an element is. So the first operation that asks for the table, such as a step of an
// iterator, moves the elements into one, where they stay. So does growing beyond what a `Map` can hold.

import type { HashStructure } from '#plain/containers/hash/hash-structure.js';
import { HashWalk } from '#plain/containers/hash/hash-walk.js';
import { MAX_MAP_CAPACITY } from '#plain/containers/hash/map-index.js';
import type { Table } from '#plain/containers/hash/table.js';
import { WalkBase, Yield, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import type { Config, RawOptions } from '../../storage/config.js';
import { checkIdle } from '../../storage/plain.js';
import type { Position } from './position.js';

/** What `mapBacked` adds to a structure. `Mapped` is what the map holds for a key. */
export interface MapBacked<Mapped> {
  /** The elements, until they are in the table. Disposal drops it, so a read that finds it has nothing to check. */
  map: Map<unknown, Mapped> | undefined;
  /** Adds the elements of `map` to the empty table, where they get the serials from 1 up. It leaves the map to the walks that are in it. */
  fillTable(map: Map<unknown, Mapped>): void;
  walkMap(what: Yield, map: Map<unknown, Mapped>): Walk<unknown>;
}

type Backed<Class extends typeof HashStructure, Mapped> = Omit<Class, 'prototype'> &
  (new (config: Config<never>, header: Pointer) => InstanceType<Class> & MapBacked<Mapped>);

/** For each `Map` whose elements were moved to a table, the token that they got there. */
const tokens = /* @__PURE__ */ new WeakMap<object, number>();

/** The subclass of a structure that starts with a `Map`. A further subclass gives the operations on that. */
export function mapBacked<Class extends typeof HashStructure, Mapped>(Base: Class): Backed<Class, Mapped> {
  abstract class WithMap extends (Base as typeof HashStructure) implements MapBacked<Mapped> {
    declare map: Map<unknown, Mapped> | undefined;

    abstract fillTable(map: Map<unknown, Mapped>): void;
    abstract walkMap(what: Yield, map: Map<unknown, Mapped>): Walk<unknown>;

    override reset(): void {
      super.reset();
      this.map = undefined;
    }

    override setOptions(options: RawOptions): void {
      super.setOptions(options);
      if (this.capacity === 0 && this.table.schema.direct) this.map ??= new Map();
    }

    override exchange(other: this): void {
      super.exchange(other);
      [this.map, other.map] = [other.map, this.map];
    }

    override live(): Table {
      if (this.map !== undefined) this.moveToTable(this.map);
      return super.live();
    }

    override idle(): Table {
      checkIdle(this);
      if (this.map !== undefined) this.moveToTable(this.map);
      return this.table;
    }

    override has(key: unknown): boolean {
      return this.map === undefined ? super.has(key) : this.map.has(key);
    }

    override clear(): void {
      if (this.map === undefined) return super.clear();
      checkIdle(this);
      this.map = new Map();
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

    override walk(what: Yield, first?: Position, last?: Position): Walk<unknown> {
      return this.map === undefined || first ? super.walk(what, first, last) : this.walkMap(what, this.map);
    }

    override forEach(callback: (value: unknown, key: unknown, container: never) => void, thisArg: unknown, container: unknown): void {
      if (this.map === undefined) return super.forEach(callback, thisArg, container);
      for (const entry of this.walk(Yield.Entries) as Walk<unknown[]>) callback.call(thisArg, entry[1], entry[0], container as never);
    }

    override checkHeader(): void {
      if (this.map === undefined) super.checkHeader();
    }

    protected override auditBlocks(audit: Audit): void {
      if (this.map === undefined) return super.auditBlocks(audit);
      let count = 0;
      for (const walk = this.walk(Yield.Keys); !walk.next().done; ) count++;
      audit.space.expect(count === this.length, 'Hash', 4, 'the size is wrong');
    }

    protected override freeBlocks(): void {
      this.reset();
    }

    private moveToTable(map: Map<unknown, Mapped>): void {
      outOfLine(this);
      this.reset();
      this.fillTable(map);
      if (map.size > 0) tokens.set(map, this.token);
    }
  }
  return WithMap as unknown as Backed<Class, Mapped>;
}

/** A walk over the `Map`, which follows the elements if they leave it. */
export abstract class MapWalk<Mapped> extends WalkBase {
  /** Absent once the walk is over, or has gone on to the table. */
  protected map: Map<unknown, Mapped> | undefined = undefined;
  private inTable: HashWalk | undefined = undefined;

  constructor(protected readonly owner: HashStructure & MapBacked<Mapped>, protected readonly what: Yield) {
    super();
  }

  abstract next(): IteratorResult<unknown, undefined>;
  /** Starts at the first element of `map`. */
  protected abstract enter(map: Map<unknown, Mapped>): void;
  /** Sets `walk` on the place in the table that this walk has reached in `map`. */
  protected abstract handOver(walk: HashWalk, map: Map<unknown, Mapped>): void;

  /** What `next` does when `map` is not that of the container. */
  protected nextElsewhere(): IteratorResult<unknown, undefined> {
    const { owner, map } = this;
    owner.checkLive();
    if (map === undefined) return this.inTable?.next() ?? { value: undefined, done: true };
    this.map = undefined;
    if (owner.map) {
      // After `clear`, `assign` or `swap`, all the elements are new to this walk.
      this.enter(owner.map);
    } else {
      this.inTable = new HashWalk(owner, this.what, undefined, undefined);
      if (tokens.get(map) === (this.inTable.token = owner.token)) this.handOver(this.inTable, map);
    }
    return this.next();
  }
}
