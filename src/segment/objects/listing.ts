import { Audit } from '../../memory/audit.js';
import { pointerAt } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { UNIQUE } from './directory.js';
import type { ObjectStore } from './object-store.js';
import { handleFor, ObjectOffset } from './records.js';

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
  /** The number of elements, if it is a container or an array. */
  readonly length: number | undefined;
  /** The bytes that it and all that it owns have asked for, without flyweights and the allocator's own overhead. */
  readonly bytes: number;
}

/** Describes an object, and checks its value on the way. */
export function describeObject(space: SegmentSpace, store: ObjectStore, object: number): ObjectInfo {
  const audit = new Audit(space, false);
  store.auditValue(object, audit);
  const key = store.directory.keyOf(object);
  const slots = store.slotsFor(object);
  const value = 'open' in slots.codec ? (slots.load(pointerAt(object + ObjectOffset.Value), 0) as { size?: number }) : undefined;
  return {
    kind: typeof key === 'string' ? 'named' : key === UNIQUE ? 'unique' : 'anonymous',
    name: typeof key === 'string' ? key : undefined,
    handle: handleFor(space, object),
    type: slots.type.description,
    length: value?.size,
    bytes: audit.bytes,
  };
}
