import type { Slots } from '../../allocators/slots.js';
import type { Audit } from '../../memory/audit.js';
import { pointerAt } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { string } from '../../types/bodies.js';
import type { SegmentCore } from '../core.js';
import { At } from '../header.js';
import { IndexMap, indexSlots } from './index-map.js';
import { checkObject, descriptionOf, nameOf, ObjectOffset, sealFor, TypeOffset, typeRecordOf } from './object-layout.js';

/** The links in the segment's header that the directory hangs from. */
const enum Link {
  Names = At.Objects,
  Types = At.Objects + 4,
  Newest = At.Objects + 8,
}

/** Stand in the place of a name. */
export const UNIQUE = 0;
export const ANONYMOUS = 1;

/** How an object is found. */
export type Key = string | typeof UNIQUE | typeof ANONYMOUS;

/**
 * The objects of a segment, with their names and descriptions, laid out as in object-layout.ts. It knows nothing of their
 * values. Callers read it inside `core.inspect`, and change it inside an atomic section.
 */
export class Directory {
  private readonly space: SegmentSpace;
  private readonly names: IndexMap<string>;
  private readonly types: IndexMap<string>;

  /** @param strings - The slots of `t.string` in the segment's general allocator. */
  constructor(private readonly core: SegmentCore, private readonly strings: Slots<string>) {
    this.space = core.space;
    const slots = indexSlots(strings, core.geometry.index, string);
    this.names = new IndexMap(slots, Link.Names);
    this.types = new IndexMap(slots, Link.Types);
  }

  /** The object with a name, or the unique one of a type, or 0. */
  find(key: Key, description: string): number {
    const { space } = this;
    const type = key === UNIQUE ? this.findType(description) : 0;
    const object = typeof key === 'string' ? this.names.get(key) : type && space.link(type + TypeOffset.Unique);
    return object && checkObject(space, object);
  }

  keyOf(object: number): Key {
    const { space } = this;
    return nameOf(space, object) ?? (space.link(typeRecordOf(space, object) + TypeOffset.Unique) === object ? UNIQUE : ANONYMOUS);
  }

  /** Every object, oldest first. */
  list(): number[] {
    const { space } = this;
    const objects: number[] = [];
    // Checking each link back rules out a cycle.
    for (let object = space.link(Link.Newest); object !== 0; object = space.link(object + ObjectOffset.Next)) {
      const linked = space.link(checkObject(space, object) + ObjectOffset.Prev) === (objects.at(-1) ?? 0);
      space.expect(linked, 'Object', 1, 'the links of the list disagree');
      objects.push(object);
    }
    return objects.reverse();
  }

  sortedNames(): string[] {
    return this.names.entries().map(([name]) => name).sort();
  }

  /** Enters a block that holds a value already, under a key that is free. If it throws, nothing has changed. */
  add(object: number, key: Key, description: string): void {
    const { space } = this;
    const type = this.retainType(description);
    try {
      space.setLink(object + ObjectOffset.Name, typeof key === 'string' ? this.enter(this.names, key, object) : 0);
    } catch (error) {
      this.releaseType(type);
      throw error;
    }
    if (key === UNIQUE) space.setLink(type + TypeOffset.Unique, object);
    const next = space.link(Link.Newest);
    const serial = space.newSerial();
    space.setLink(object + ObjectOffset.Type, type);
    space.setLink(object + ObjectOffset.Next, next);
    space.setLink(object + ObjectOffset.Prev, 0);
    space.setWord(object + ObjectOffset.Serial, serial);
    space.setWord(object + ObjectOffset.Seal, sealFor(object, serial));
    if (next !== 0) space.setLink(next + ObjectOffset.Prev, object);
    space.setLink(Link.Newest, object);
  }

  /** Gives a named object a name that is free. If it throws, nothing has changed. */
  rename(object: number, name: string): void {
    const body = this.enter(this.names, name, object);
    this.withdraw(this.names, object + ObjectOffset.Name);
    this.space.setLink(object + ObjectOffset.Name, body);
  }

  /** Takes an object out, and leaves its block and its value to the caller. It allocates nothing. */
  remove(object: number): void {
    const { space } = this;
    const key = this.keyOf(object);
    const type = typeRecordOf(space, object);
    const next = space.link(object + ObjectOffset.Next);
    const prev = space.link(object + ObjectOffset.Prev);
    if (typeof key === 'string') this.withdraw(this.names, object + ObjectOffset.Name);
    if (key === UNIQUE) space.setLink(type + TypeOffset.Unique, 0);
    this.releaseType(type);
    space.setLink(prev === 0 ? Link.Newest : checkObject(space, prev) + ObjectOffset.Next, next);
    if (next !== 0) space.setLink(checkObject(space, next) + ObjectOffset.Prev, prev);
    space.setWord(object + ObjectOffset.Serial, 0);
    space.setWord(object + ObjectOffset.Seal, 0);
  }

  /** Checks the invariants, and claims all but the objects' own blocks. */
  audit(objects: readonly number[], audit: Audit): void {
    const { space, strings, names, types } = this;
    const expect = (holds: boolean, invariant: number, problem: string): void => space.expect(holds, 'Object', invariant, problem);
    names.audit(audit);
    types.audit(audit);
    const users = new Map<number, number>();
    const withUnique = new Set<number>();
    let named = 0;
    for (const object of objects) {
      const key = this.keyOf(object);
      const type = typeRecordOf(space, object);
      if (!users.has(type)) expect(types.get(descriptionOf(space, object)) === type, 4, 'a type is not in the index');
      users.set(type, (users.get(type) ?? 0) + 1);
      if (key === UNIQUE) withUnique.add(type);
      if (typeof key !== 'string') continue;
      named++;
      strings.audit(pointerAt(object + ObjectOffset.Name), 0, 1, audit);
      expect(names.get(key) === object, 3, 'a name does not lead to its object');
    }
    expect(names.entries().length === named, 3, 'a name has no object');
    expect(types.entries().length === users.size, 4, 'a type has no object');
    for (const [type, count] of users) {
      audit.claim(pointerAt(type), TypeOffset.Bytes);
      strings.audit(pointerAt(type + TypeOffset.Description), 0, 1, audit);
      expect(space.word(type + TypeOffset.Users) === count, 4, 'the count of a type is wrong');
      expect(space.link(type + TypeOffset.Unique) === 0 || withUnique.has(type), 5, 'a unique object is missing');
    }
  }

  private findType(description: string): number {
    const type = this.types.get(description);
    if (type !== 0) this.space.checkRange(type, TypeOffset.Bytes);
    return type;
  }

  private retainType(description: string): number {
    const type = this.findType(description) || this.addType(description);
    this.space.setWord(type + TypeOffset.Users, this.space.word(type + TypeOffset.Users) + 1);
    return type;
  }

  private addType(description: string): number {
    const { core, space } = this;
    const type = core.allocate(TypeOffset.Bytes);
    try {
      space.setLink(type + TypeOffset.Description, this.enter(this.types, description, type));
    } catch (error) {
      core.deallocate(type);
      throw error;
    }
    space.setWord(type + TypeOffset.Users, 0);
    space.setLink(type + TypeOffset.Unique, 0);
    space.setWord(type + TypeOffset.Serial, space.newSerial());
    return type;
  }

  private releaseType(type: number): void {
    const users = this.space.word(type + TypeOffset.Users) - 1;
    if (users > 0) return this.space.setWord(type + TypeOffset.Users, users);
    this.withdraw(this.types, type + TypeOffset.Description);
    this.core.deallocate(type);
  }

  /** Enters a record in an index, and gives a copy of the key for the record to keep, by which it can be withdrawn. */
  private enter(index: IndexMap<string>, key: string, record: number): number {
    const body = this.strings.pack(key);
    try {
      index.set(key, record);
    } catch (error) {
      this.strings.release(body);
      throw error;
    }
    return body as number;
  }

  private withdraw(index: IndexMap<string>, keyLink: number): void {
    index.delete(this.strings.load(pointerAt(keyLink), 0));
    this.strings.destroy(pointerAt(keyLink), 0, 1);
  }
}
