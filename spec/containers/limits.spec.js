// Where the limits of the engine's own types lie: 2^24 entries in a Map, and 2^31 and 2^32 in its integers.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Deque, Segment, Vector } from 'stowage';
import * as t from 'stowage/types';
import { structureOf } from '#internal';
import { containers, onHeap, upTo, word } from './support.js';

const test = suite('limits');

for (const Class of [Vector, Deque]) {
  test(`a ${Class.name} holds more than 2^24 elements`, () => {
    const sequence = new Class(onHeap(t.u8));
    sequence.resize(2 ** 24, 1);
    sequence.pushBack(2);
    assert.deepEqual([sequence.size, sequence.get(2 ** 24), sequence.rbegin().next().value], [2 ** 24 + 1, 2, 1]);
  });
}

for (const [place, offset] of [['around 2^31', 2 ** 31 - 2 ** 14], ['just below 2^32', 2 ** 32 - 2 ** 20]]) {
  test(`every container works at offsets ${place}`, () => {
    // Pages that are never touched take no memory.
    const segment = Segment.heap({ size: offset + 2 ** 20 });
    segment.allocate(offset - segment.allocate(8));
    for (const kind of containers) {
      for (const [type, make] of [[t.u8, (i) => i >> 3], [t.f64, (i) => i / 2], [t.string, word]]) {
        const keys = upTo(2000, (i) => make((i * 77) % 2000));
        const twin = kind.of(keys);
        const container = segment.construct('high', kind.storedType(type), keys.map(kind.elementOf));
        assert.ok(structureOf(container).pointer > offset);
        for (const both of [container, twin]) upTo(100, () => kind.removeOne(both));
        assert.deepEqual([kind.keysOf(container), container.count?.(make(1999))], [kind.keysOf(twin), twin.count?.(make(1999))]);
        segment.validate();
        container.dispose();
      }
    }
  });
}

test.run();
