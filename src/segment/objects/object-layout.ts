import { figure, show } from '../../checks.js';
import { DisposedError, TypeMismatchError } from '../../errors.js';
import { Granule } from '../../memory/layout.js';
import { pointerAt } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';

// An object:       | next | prev | serial | seal | type | name | value … |
// A type record:   | users | unique | serial | description |
// `serial`, `seal` and `users` are words, and the rest are links; `name` and `description` lead to string bodies.
// 1. Every object is on one doubly linked list, newest first.
// 2. An object's seal follows from its address and its serial. Both are 0 once it is destroyed.
// 3. The name index maps the name of each named object to it, and holds nothing else.
// 4. The type index maps each description in use to its one type record, which counts the objects of that type.
// 5. A type record's `unique` is null, or leads to an object of that type without a name.
export const enum ObjectOffset {
  Next = 0,
  Prev = 4,
  Serial = 8,
  Seal = 12,
  Type = 16,
  Name = 20,
  Value = 24,
}

export const enum TypeOffset {
  Users = 0,
  Unique = 4,
  Serial = 8,
  Description = 12,
  Bytes = 16,
}

/** A handle is an object's link plus, in units of this, as much of its serial as a safe integer has room for. */
const LINKS = 2 ** 32;
const SERIAL_MASK = 2 ** 21 - 1;

/** Makes it unlikely that other data passes for an object. Never 0. */
export function sealFor(object: number, serial: number): number {
  return (Math.imul(object / Granule.Bytes, 0x85ebca6b | 0) ^ serial) | 0x40000000;
}

/** Whether a live object starts at `address`, which may be any multiple of the granule. */
export function isObject(space: SegmentSpace, address: number): boolean {
  if (address === 0 || address + ObjectOffset.Value > space.size) return false;
  return space.word(address + ObjectOffset.Seal) === sealFor(address, space.word(address + ObjectOffset.Serial));
}

/** Passes on a link that was read from the segment, unless no object is there. */
export function checkObject(space: SegmentSpace, address: number): number {
  space.expect(isObject(space, address), 'Object', 2, 'a link leads to no object');
  return address;
}

export function handleFor(space: SegmentSpace, object: number): number {
  return (space.word(object + ObjectOffset.Serial) & SERIAL_MASK) * LINKS + object / Granule.Bytes;
}

/** Throws unless `handle` is a number that `handleFor` could give. */
export function checkHandle(handle: unknown): asserts handle is number {
  if (Number.isSafeInteger(handle) && (handle as number) > 0) return;
  const Problem = typeof handle === 'number' ? RangeError : TypeError;
  throw new Problem(`Expected a handle, as segment.handleOf(object) gives, not ${show(handle)}.`);
}

/** The object that `handle` stands for, or 0 if it is gone. */
export function objectFor(space: SegmentSpace, handle: number): number {
  const address = (handle % LINKS) * Granule.Bytes;
  return isObject(space, address) && handleFor(space, address) === handle ? address : 0;
}

export function danglingError(handle: number): DisposedError {
  return new DisposedError(`the handle ${handle} is dangling: its object was destroyed, or was never in this segment.`);
}

export function typeRecordOf(space: SegmentSpace, object: number): number {
  const record = space.link(object + ObjectOffset.Type);
  space.checkRange(record, TypeOffset.Bytes);
  return record;
}

export function descriptionOf(space: SegmentSpace, object: number): string {
  return textAt(space, typeRecordOf(space, object) + TypeOffset.Description);
}

export function nameOf(space: SegmentSpace, object: number): string | undefined {
  return space.link(object + ObjectOffset.Name) === 0 ? undefined : textAt(space, object + ObjectOffset.Name);
}

function textAt(space: SegmentSpace, link: number): string {
  return space.readText(pointerAt(space.link(link)) as never);
}

/** Checks the types of objects against one that is expected. It reads a description only when the type record changes. */
export class TypeCheck {
  private passed: number | undefined = undefined;

  constructor(
    private readonly space: SegmentSpace,
    private readonly expected: string,
    private readonly accepts = (description: string): boolean => description === expected,
  ) {}

  check(object: number): void {
    const { space } = this;
    const serial = space.word(typeRecordOf(space, object) + TypeOffset.Serial);
    if (serial === this.passed) return;
    const description = descriptionOf(space, object);
    if (!this.accepts(description)) {
      const name = nameOf(space, object);
      const subject = name === undefined ? `the object at offset ${figure(object)}` : show(name);
      throw new TypeMismatchError(`${subject} is stored as ${description}, not as ${this.expected}. Use the type that it was made with.`);
    }
    this.passed = serial;
  }
}
