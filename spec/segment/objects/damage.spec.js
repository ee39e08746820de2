import assert from 'node:assert/strict';
import { structureOf } from '#internal';
import { Segment } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';

const test = suite('validate, on damaged objects');

/** A segment, with the indexes of the words at which its parts start. The offsets are those of docs/format/objects.md. */
function specimen() {
  const segment = Segment.heap({ size: 1 << 16 });
  const words = new Uint32Array(segment.buffer);
  const follow = (at) => words[at] * 2;
  const place = (object) => (segment.handleOf(object) % 2 ** 32) * 2;
  const first = place(segment.construct('first', t.flyweight(t.string), 'word'));
  const second = place(segment.construct('second', t.flyweight(t.string), 'word'));
  const unique = place(segment.constructUnique(t.pointer(t.u8)));
  const list = segment.construct('list', t.list(t.u32, { allocator: 'pool' }), [1, 2]);
  return { segment, words, follow, first, second, unique, list, listAt: place(list), type: follow(first + 4), entry: follow(first + 6) };
}

const BLOWS = [
  [/Object invariant 1/, ({ words, first }) => (words[first + 1] = 0)],
  [/Object invariant 2/, ({ words, second }) => words[second + 2]++],
  [/Object invariant 3.*does not lead to its object/, ({ words, follow, first }) => words[follow(first + 5) + 1]++],
  [/Object invariant 3.*has no object/, ({ words, first }) => (words[first + 5] = 0)],
  [/Object invariant 4.*count/, ({ words, type }) => words[type]++],
  [/Object invariant 4.*not in the index/, ({ words, follow, type }) => words[follow(type + 3) + 1]++],
  [/Object invariant 5/, ({ words, type, unique }) => (words[type + 1] = unique / 2)],
  [/Flyweight invariant 2/, ({ words, entry }) => words[entry + 3]++],
  [/Flyweight invariant 3.*does not count it/, ({ words, entry }) => words[entry + 1]--],
  [/Flyweight invariant 3.*no user/, ({ words, entry }) => (words[entry + 1] = 0)],
  [/header.*ended/, ({ words, follow, listAt }) => (words[follow(listAt + 6)] = 0)],
  [/no used pool node/, ({ list, segment }) => {
    segment.construct('strays', t.vector(t.string, { allocator: 'pool' }), ['@#%', 'b']);
    const body = Buffer.from(segment.buffer).indexOf('\x06\0\0\0@#%');
    list.allocator.rebind(t.u8).deallocate(body, 7);
  }],
];

for (const [message, blow] of BLOWS) {
  test(String(message), () => {
    const parts = specimen();
    parts.segment.validate();
    blow(parts);
    assert.throws(() => parts.segment.validate(), { name: 'SegmentFormatError', message });
  });
}

test('a pointer that holds no handle is refused when it is read', () => {
  const { segment, words, unique } = specimen();
  words[unique + 7] = 0x7ff80000;
  assert.throws(() => segment.findUnique(t.pointer(t.u8)).value, { name: 'SegmentFormatError', message: /holds no handle/ });
});

test('in shared memory, find gives up on a header that stays damaged', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const header = structureOf(segment.construct('numbers', t.vector(t.u8))).pointer;
  const SIZE_WORD = 1;
  new Uint32Array(segment.buffer, header)[SIZE_WORD] = 5;
  assert.throws(() => segment.find('numbers', t.vector(t.u8)), /Vector invariant 1/);
});

test.run();
