import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { ascending, Deque, List, PriorityQueue, Queue, Stack, TreeSet, Vector } from 'stowage';
import * as t from 'stowage/types';
import { onHeap, upTo } from './support.js';

const test = suite('adaptors');

const drain = (adaptor) => upTo(adaptor.size, () => adaptor.pop());

const ADAPTORS = [
  { Class: Stack, suitable: [Vector, Deque, List], unsuitable: TreeSet, order: [1, 3, 2] },
  { Class: Queue, suitable: [Deque, List], unsuitable: Vector, order: [2, 3, 1] },
  { Class: PriorityQueue, suitable: [Vector, Deque], unsuitable: List, order: [3, 2, 1] },
];

for (const { Class, suitable, unsuitable, order } of ADAPTORS) {
  test(`${Class.name} takes the class of its sequence, or takes over an instance`, () => {
    for (const Inner of suitable) {
      assert.deepEqual(drain(new Class([2, 3, 1], { container: Inner }).clone()), order);
      const sequence = new Inner([2], onHeap(t.u8));
      const adaptor = new Class([3, 1], { container: sequence });
      assert.equal(adaptor.allocator, sequence.allocator);
      assert.deepEqual(drain(adaptor.clone({ container: new Inner() })), order);
      assert.deepEqual([drain(adaptor), sequence.size], [order, 0]);
      assert.throws(() => new Class({ container: sequence, ...onHeap(t.u8) }), /has an allocator already/);
    }
  });

  test(`${Class.name} refuses a sequence that does not suit it`, () => {
    for (const container of [unsuitable, new unsuitable(), Array, 'deque']) {
      assert.throws(() => new Class({ container }), { name: 'TypeError', message: /The container option/ });
    }
    const [one, another] = suitable.map((container) => new Class({ container }));
    assert.throws(() => one.swap(another), TypeError);
  });
}

test('the top of a PriorityQueue is the greatest by default, and otherwise the first in its order', () => {
  const tops = [undefined, ascending, (a, b) => a - b].map((compare) => new PriorityQueue([2, 3, 1], { compare }).top());
  assert.deepEqual(tops, [3, 1, 1]);
});

for (const { Class, suitable, order } of ADAPTORS) {
  test(`a clone of a ${Class.name} over another class of sequence is a copy, in that class`, () => {
    for (const Inner of suitable) {
      const original = new Class([2, 3, 1]);
      const copy = original.clone({ container: Inner });
      copy.swap(new Class(order, { container: Inner }));
      copy.clear();
      assert.deepEqual(drain(original.clone({ container: Inner })), order);
      assert.deepEqual(drain(original), order);
    }
  });
}

test('a sequence swaps and splices with no adaptor, though that has the same structure', () => {
  const list = new List([1]);
  assert.throws(() => new Vector().swap(new Stack()), TypeError);
  assert.throws(() => list.splice(list.end(), new Queue({ container: List })), TypeError);
});

test.run();
