import type { HashWalk } from '#plain/containers/hash/hash-walk.js';
import { MAX_MAP_CAPACITY } from '#plain/containers/hash/map-index.js';
import { MultiTable } from '#plain/containers/hash/multi-table.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import { checkIdle } from '../../storage/plain.js';
import { HashIterator, HashMapIterator } from './hash-iterator.js';
import { mapBacked, MapWalk } from './map-backed.js';
import type { Position } from './position.js';

/** The elements with one key. While it is in the map it only grows: erasing a single element needs the table. */
class Group {
  /** 0 once it has been deleted. */
  length = 0;
  /** Where its elements went in the table: the serial of the first, and the token. Until then, they match no element. */
  serial = 0;
  token = 0;

  /** @param values - Absent in a set, and once the elements have left. */
  constructor(public values: unknown[] | undefined) {}
}

/** The position of an element of a group. An iterator reads it only after it has made the elements move to the table. */
class PositionInGroup implements Position {
  constructor(private readonly source: Group, private readonly index: number) {}

  get entry(): number {
    return Math.max(this.serial - 1, 0);
  }

  get serial(): number {
    return this.source.serial + this.index;
  }

  get group(): number {
    return this.source.serial;
  }

  get token(): number {
    return this.source.token;
  }
}

const Base = /* @__PURE__ */ mapBacked<typeof MultiTable, Group>(MultiTable);

/** The structure of a `HashMultiSet` or `HashMultiMap` on the default allocator: see map-backed.ts. */
export class NativeMulti extends Base {
  override set(key: unknown, value: unknown): void {
    if (!this.addToMap(key, value)) super.set(key, value);
  }

  override insertAndPoint(key: unknown, value: unknown): unknown {
    const group = this.addToMap(key, value);
    if (group === undefined) return super.insertAndPoint(key, value);
    const position = new PositionInGroup(group, group.length - 1);
    return group.values === undefined ? new HashIterator(this, position) : new HashMapIterator(this, position);
  }

  override count(key: unknown): number {
    return this.map === undefined ? super.count(key) : (this.map.get(key)?.length ?? 0);
  }

  override getAll(key: unknown): unknown[] {
    return this.map === undefined ? super.getAll(key) : (this.map.get(key)?.values!.slice() ?? []);
  }

  override deleteAll(key: unknown): number {
    const { map } = this;
    if (map === undefined) return super.deleteAll(key);
    checkIdle(this);
    const group = map.get(key);
    if (group === undefined) return 0;
    const { length } = group;
    map.delete(key);
    group.values = undefined;
    group.length = 0;
    this.length -= length;
    return length;
  }

  override fillTable(map: Map<unknown, Group>): void {
    for (const [key, group] of map) {
      const first = this.used;
      for (let i = 0; i < group.length; i++) this.add(i > 0 ? first : -1, key, 0, key, group.values?.[i]);
      group.serial = first + 1;
      group.token = this.token;
      group.values = undefined;
    }
  }

  override walkMap(what: Yield, map: Map<unknown, Group>): Walk<unknown> {
    return new GroupWalk(this, what, map);
  }

  /** Gives the group that the element has joined, or `undefined` if it must go to the table. */
  private addToMap(key: unknown, value: unknown): Group | undefined {
    const { map } = this;
    if (map === undefined || this.length === MAX_MAP_CAPACITY) return undefined;
    checkIdle(this);
    let group = map.get(key);
    if (group === undefined) map.set(key, (group = new Group(this.table.schema.values === undefined ? undefined : [value])));
    else group.values?.push(value);
    group.length++;
    this.length++;
    return group;
  }
}

class GroupWalk extends MapWalk<Group> {
  declare private groups: Iterator<[unknown, Group], undefined>;
  declare private group: Group | undefined;
  declare private key: unknown;
  /** How many elements of the group it has given. */
  declare private given: number;

  constructor(owner: NativeMulti, what: Yield, map: Map<unknown, Group>) {
    super(owner, what);
    this.enter(map);
  }

  next(): IteratorResult<unknown, undefined> {
    const { map, what } = this;
    if (map !== this.owner.map || map === undefined) return this.nextElsewhere();
    if (this.group === undefined || this.given >= this.group.length) {
      const entry = this.groups.next().value;
      if (entry === undefined) return { value: (this.map = undefined), done: true };
      [this.key, this.group] = entry;
      this.given = 0;
    }
    const { key, group: { values } } = this;
    const value = values === undefined ? key : values[this.given];
    this.given++;
    return { value: what === Yield.Keys ? key : what === Yield.Values ? value : [key, value], done: false };
  }

  protected enter(map: Map<unknown, Group>): void {
    this.map = map;
    this.groups = map.entries();
    this.group = this.key = undefined;
    this.given = 0;
  }

  protected handOver(walk: HashWalk, map: Map<unknown, Group>): void {
    const { group } = this;
    if (group?.length) {
      walk.group = group.serial;
      walk.serial = group.serial + this.given - 1;
      return;
    }
    // It stands between two groups: after all the elements but those that the map has still to give.
    let before = 0;
    for (const { length } of map.values()) before += length;
    for (let entry; (entry = this.groups.next().value); ) before -= entry[1].length;
    walk.group = before + 0.5;
    walk.serial = 0.5;
  }
}
