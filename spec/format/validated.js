// The property that validate() promises: a segment that passes can be read in full, changed and destroyed, and passes again.
import assert from 'node:assert/strict';
import { parseType } from '#internal';
import { OutOfMemoryError, Segment, StowageError } from 'stowage';
import { seededRandom } from '../support/random.js';
import { FIXTURES_2, OBJECTS_2 } from './catalogue-2.js';
import { bytesOf, FIXTURES, Settings, Stop, TYPES } from './catalogue.js';
import { damager, flipper } from './damage.js';

/** The type of every named object in the stored segments. */
export const ALL_TYPES = { ...TYPES, ...Object.fromEntries(Object.entries(OBJECTS_2).map(([name, { type }]) => [name, type])) };
const KNOWN_TYPES = new Map([...Object.values(ALL_TYPES), Settings, Stop].map((type) => [type.description, type]));

function isRef(value) {
  return 'dispose' in value && 'value' in value;
}

function isPrimitive(value) {
  return 'dispose' in value && !(Symbol.iterator in value);
}

/** A copy of a value and all that is nested in it, in a form that can be stored again. A lock or a queue becomes a new one. */
export function copyOf(value) {
  if (typeof value !== 'object' || value === null || value instanceof Date || value instanceof Uint8Array) return value;
  if (isRef(value)) return copyOf(value.value);
  if (isPrimitive(value)) return null;
  if (Symbol.iterator in value) return Array.from(value, copyOf);
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copyOf(field)]));
}

/** Every object as `{ handle, type, object }`. Damage can turn one type into another, which is then built from its description. */
function objectsOf(segment) {
  return segment.objects().map(({ handle, type }) => {
    const known = KNOWN_TYPES.get(type);
    return { handle, type, object: segment.fromHandle(handle, known ?? parseType(type)), opaque: !known && type.includes('compareName') };
  });
}

function usePrimitive(primitive) {
  primitive.tryLock?.()?.unlock();
  primitive.tryLockShared?.()?.unlock();
  primitive.tryAcquire?.()?.release();
  primitive.notifyAll?.();
  if (!primitive.tryReceive) return;
  const messages = Array.from({ length: primitive.size }, () => primitive.tryReceive());
  for (const { value, priority } of messages) assert.ok(primitive.trySend(value, { priority }));
}

/** Takes elements out one by one, and puts back enough to make it grow. */
function changeContainer(container, elements, type) {
  const keys = container.has && (container.keys ? [...container.keys()] : elements.map(([key]) => key));
  // Without the comparator, validate() cannot know whether the keys are in its order.
  if (keys && !type.includes('compareName')) for (const key of keys) assert.ok(container.has(key), 'a search finds each key');
  for (let i = 0; i < Math.ceil(elements.length / 2); i++) {
    if (keys) container.delete(keys[i]);
    else (container.popFront ?? container.popBack ?? container.pop)?.call(container);
  }
  const add = container.pushBack ?? container.pushFront ?? container.push ?? container.insert;
  if (add) for (const element of [...elements, ...elements.slice(0, 20)]) add.call(container, element);
  else if (keys) for (const element of elements) container.set(...element);
  else if (container.flip) elements.forEach((_, index) => container.flip(index));
  else elements.forEach((element, index) => container.set(elements.length - 1 - index, element));
  if (keys) container.pop?.();
  container.shrinkToFit?.();
}

function change(object, value, type) {
  if (Symbol.iterator in object) changeContainer(object, value, type);
  else if (!isRef(object)) usePrimitive(object);
  else {
    for (const field of Object.values(object.value ?? {})) if (field?.dispose && isPrimitive(field)) usePrimitive(field);
    // A pointer may dangle, and then cannot be stored again.
    if (!type.includes('pointer(')) object.value = value;
  }
}

/** Reads, changes and destroys every object, and validates in between. */
export function useAndDestroy(segment, random) {
  const objects = objectsOf(segment);
  const values = objects.map(({ object }) => copyOf(object));
  const run = random() < 0.5 ? (step) => step() : (step) => segment.transaction(step);
  objects.forEach(({ object, type, opaque }, i) => {
    assert.deepEqual(copyOf(object), values[i], 'a change to one object leaves the others as they were');
    if (!opaque) run(() => change(object, values[i], type));
  });
  segment.validate();
  for (const { handle } of objects) assert.ok(run(() => segment.destroy(handle)));
  segment.validate();
  assert.deepEqual(segment.objects(), []);
}

function openIfValid(bytes, options) {
  try {
    const segment = Segment.restore(bytes, options);
    segment.validate();
    return segment;
  } catch (error) {
    // A RangeError says that the damaged maxSize is more than the runtime allows.
    if (error instanceof StowageError || /limits a segment to/.test(error.message)) return undefined;
    throw error;
  }
}

// The first of format 2 holds all that the first of format 1 does.
const specimens = [...FIXTURES.slice(1), ...FIXTURES_2].map((fixture) => {
  const bytes = bytesOf(fixture);
  return { fixture, bytes, flip: flipper(bytes), damage: damager(bytes) };
});

/** Damages a stored segment as `seed` says. Gives whether it still validates, and throws if it then cannot be used. */
export function tryDamage(seed) {
  const random = seededRandom(seed);
  const { fixture, bytes, flip, damage } = random.pick(specimens);
  const damaged = random() < 0.8 ? flip(random) : damage(random);
  const segment = openIfValid(damaged, { shared: random() < 0.25, algorithm: fixture.custom });
  if (!segment) return false;
  try {
    useAndDestroy(segment, random);
  } catch (error) {
    // The header's reserve and maxSize can say that there is less room, with nothing to contradict them.
    const lessRoom = bytes.subarray(32, 48).some((byte, i) => byte !== damaged[32 + i]);
    if (!(lessRoom && error instanceof OutOfMemoryError)) throw error;
  }
  return true;
}

/** The same use of each segment, undamaged. */
export function tryIntact() {
  for (const { fixture, bytes } of specimens) useAndDestroy(openIfValid(bytes, { algorithm: fixture.custom }), seededRandom(0));
}
