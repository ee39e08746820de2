import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import { textOf } from './latin1.js';
import type { SegmentBytes } from './segment-bytes.js';

// A string or byte body in a segment:  | length × 2 + wide | units … |
// 1. Units are bytes (Latin-1 for a string), or UTF-16 code units if `wide` is 1. So every JavaScript string
//    round-trips, and comparing units orders strings as `<` does.
// 2. A string is wide only if it has a unit above 255, so equal strings have equal bodies.
export const enum BodyOffset {
  Prefix = 0,
  Units = 4,
}

const MAX_UNITS = 2 ** 31 - 1;
const WIDE_UNIT = /[\u0100-\uffff]/;
/** The longest string that V8 can make. */
const MAX_TEXT_UNITS = 2 ** 29 - 24;

export function bodyBytesFor(content: string | Uint8Array): number {
  if (content.length > MAX_UNITS) {
    throw new OutOfMemoryError(`cannot store ${figure(content.length)} bytes as one element: the limit is ${figure(MAX_UNITS)}.`);
  }
  return BodyOffset.Units + (typeof content === 'string' && WIDE_UNIT.test(content) ? content.length * 2 : content.length);
}

export function writeBody(space: SegmentBytes, body: number, bytes: number, content: string | Uint8Array): void {
  const { length } = content;
  const wide = bytes - BodyOffset.Units > length;
  const start = body + BodyOffset.Units;
  space.touch(body, bytes);
  space.u32[body / 4] = length * 2 + (wide ? 1 : 0);
  if (typeof content !== 'string') space.u8.set(content, start);
  else if (wide) for (let i = 0; i < length; i++) space.u16[start / 2 + i] = content.charCodeAt(i);
  else space.latin1.write(start, content);
}

/** The body's size, which is checked to lie inside the segment. */
export function bodyBytes(space: SegmentBytes, body: number): number {
  space.checkRange(body, BodyOffset.Units);
  const prefix = space.u32[body / 4];
  const bytes = BodyOffset.Units + (prefix >>> 1) * ((prefix & 1) + 1);
  space.checkRange(body, bytes);
  return bytes;
}

export function readBytes(space: SegmentBytes, body: number): Uint8Array {
  return space.u8.slice(body + BodyOffset.Units, body + bodyBytes(space, body));
}

export function readText(space: SegmentBytes, body: number): string {
  bodyBytes(space, body);
  const prefix = space.u32[body / 4];
  const length = prefix >>> 1;
  if (length > MAX_TEXT_UNITS) throw space.damaged(`the string at offset ${figure(body)} is longer than any string can be.`);
  const start = body + BodyOffset.Units;
  return prefix & 1 ? textOf(space.u16, start / 2, length) : space.latin1.read(start, length);
}

/** As `compareText`. */
export function compareBody(space: SegmentBytes, body: number, text: string, from: number): number {
  bodyBytes(space, body);
  const prefix = space.u32[body / 4];
  const length = prefix >>> 1;
  const common = Math.min(length, text.length);
  const units = prefix & 1 ? space.u16 : space.u8;
  const start = prefix & 1 ? (body + BodyOffset.Units) / 2 : body + BodyOffset.Units;
  for (let i = from; i < common; i++) {
    const difference = units[start + i] - text.charCodeAt(i);
    if (difference !== 0) return difference < 0 ? -i - 1 : i + 1;
  }
  return Math.sign(length - text.length) * (common + 1);
}
