import { Audit } from '../../memory/audit.js';
import { pointerAt } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { UNIQUE } from './directory.js';
import type { ObjectStore } from './object-store.js';
import { handleFor, ObjectOffset } from './object-layout.js';

/**
 * One object of a segment, as `segment.objects()` lists it.
 * @category Segments
 */
export interface ObjectInfo {
  /** How it was constructed. */
  readonly kind: 'named' | 'unique' | 'anonymous';
  /** The name of a named object. */
  readonly name: string | undefined;
  /** Its numeric handle. */
  readonly handle: number;
  /** The description of its type. */
  readonly type: string;
  /** The number of elements, if it is a container, an array or a queue. */
  readonly length: number | undefined;
  /** The bytes that it and all that it owns have asked for, without flyweights and the allocator's own overhead. */
  readonly bytes: number;
}

/** Checks an object by its stored type, which makes it safe to walk, and gives the bytes that it owns. */
function measure(space: SegmentSpace, store: ObjectStore, object: number): number {
  const audit = new Audit(space, false);
  store.auditValue(object, audit);
  return audit.bytes;
}

function valueOf(store: ObjectStore, object: number): unknown {
  return store.slotsFor(object).load(pointerAt(object + ObjectOffset.Value), 0);
}

/** The value of an object whose type the caller does not know, once it has been checked. */
export function checkedValue(space: SegmentSpace, store: ObjectStore, object: number): unknown {
  measure(space, store, object);
  return valueOf(store, object);
}

/** Describes an object, and checks its value on the way. */
export function describeObject(space: SegmentSpace, store: ObjectStore, object: number): ObjectInfo {
  const bytes = measure(space, store, object);
  const key = store.directory.keyOf(object);
  const slots = store.slotsFor(object);
  const value = 'open' in slots.codec ? (valueOf(store, object) as { size?: number }) : undefined;
  return {
    kind: typeof key === 'string' ? 'named' : key === UNIQUE ? 'unique' : 'anonymous',
    name: typeof key === 'string' ? key : undefined,
    handle: handleFor(space, object),
    type: slots.type.description,
    length: value?.size,
    bytes,
  };
}
