export type { FixedArray } from '../../segment/objects/fixed-array.js';
export type { ObjectInfo } from '../../segment/objects/listing.js';
export type { ObjectOf, ObjectSegment } from '../../segment/objects/object-segment.js';
export type { Ref } from '../../segment/objects/ref.js';
