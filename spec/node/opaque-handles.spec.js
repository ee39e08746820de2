import assert from 'node:assert/strict';
import * as stowage from 'stowage';
import { FileLock, MappedFile, NamedMessageQueue, NamedMutex } from 'stowage/node';
import * as t from 'stowage/types';
import { containers, upTo, word } from '../containers/support.js';
import { scenes } from './support.js';

const test = scenes('handles under tools that walk their fields');
const SIZES = { size: 1 << 20, maxSize: 1 << 26 };

/** The paths of enumerable fields that lead from `root` to the memory of a segment. */
function pathsToMemory(root) {
  const paths = new Map([[root, '']]);
  const found = [];
  for (const [object, path] of paths) {
    const buffer = ArrayBuffer.isView(object) ? object.buffer : object;
    if (buffer instanceof ArrayBuffer || buffer instanceof SharedArrayBuffer) {
      if (buffer.byteLength >= SIZES.size) found.push(path);
      continue;
    }
    const members = object instanceof Map || object instanceof Set ? [...object.entries()].flat().entries() : [];
    for (const [key, value] of [...Object.entries(object), ...members]) {
      if (typeof value === 'object' && value !== null && !paths.has(value)) paths.set(value, `${path}.${key}`);
    }
  }
  return found;
}

/** One of everything that a user can hold, each after some use. */
function handlesOn(segment) {
  const general = new stowage.SegmentAllocator(segment, t.f64);
  const handles = { segment, general, space: general.space };
  for (const kind of containers) {
    for (const [type, keys] of [[t.f64, upTo(100)], [t.string, upTo(100, word)]]) {
      const container = segment.constructAnonymous(kind.storedType(type, { allocator: 'pool' }), keys.map(kind.elementOf));
      const walk = container[Symbol.iterator]();
      walk.next();
      handles[`${kind.name} of ${type}`] = [container, walk, container.begin?.().next(), container.rbegin?.(), container.find?.(keys[1])];
    }
  }
  for (const Allocator of [stowage.PoolAllocator, stowage.AdaptivePoolAllocator]) {
    for (const ownership of ['private', 'shared', 'cached']) {
      handles[`${ownership} ${Allocator.name}`] = new stowage.List([1], { allocator: new Allocator(general, { ownership }) });
    }
  }
  const stacked = new stowage.TrackingAllocator(new stowage.LimitedAllocator(new stowage.ArenaAllocator(general), { maxBytes: 1 << 16 }));
  handles.stacked = new stowage.List([1], { allocator: stacked });
  (handles.pool = new stowage.Pool(general, { chunkBytes: 16 })).allocate();
  (handles.objectPool = new stowage.ObjectPool(general)).construct(1);
  handles.ref = segment.constructAnonymous(t.flyweight(t.string), 'text');
  handles.array = segment.constructAnonymous(t.array(t.f64), [1]);
  for (const type of [t.mutex, t.recursiveMutex, t.sharedMutex]) handles[type] = segment.constructAnonymous(type).lock();
  handles.permit = segment.constructAnonymous(t.semaphore, 1).acquire();
  handles.condition = segment.constructAnonymous(t.condition);
  (handles.queue = segment.constructAnonymous(t.messageQueue(t.string, { capacity: 2 }))).send('text');
  return handles;
}

test('the search finds a view behind a field, an array and a map', () => {
  assert.deepEqual(pathsToMemory({ all: [new Map([['view', new Uint8Array(SIZES.size).subarray(0, 1)]])] }), ['.all.0.1']);
});

test('no field leads to the memory of a segment', (scene) => {
  for (const segment of [stowage.Segment.heap(SIZES), stowage.Segment.shared(SIZES), scene.keep(MappedFile.create(scene.path, SIZES))]) {
    assert.deepEqual(pathsToMemory(handlesOn(segment)), []);
  }
});

test('nor does one of a lock or a queue that stands alone', (scene) => {
  const queue = scene.keep(NamedMessageQueue.create(scene.name, t.string, { capacity: 2 }));
  const mutex = scene.keep(NamedMutex.create(scene.name));
  assert.deepEqual(pathsToMemory([queue, mutex.lock(), scene.keep(FileLock.openOrCreate(scene.path)).lock()]), []);
});

test('a failed assertion about handles on a file is reported, and the process lives', (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, SIZES));
  const other = scene.keep(MappedFile.open(scene.path));
  const Counts = t.hashMap(t.f64, t.f64);
  file.construct('first', Counts, upTo(20, (i) => [i, i]));
  other.construct('second', Counts);
  assert.throws(() => assert.deepEqual(file.find('first', Counts), other.find('second', Counts)), assert.AssertionError);
  assert.throws(() => assert.equal(file.find('first', Counts), undefined), assert.AssertionError);
});

test.run();
