// 'other-stowage' is the same tarball, installed a second time.
import assert from 'node:assert/strict';
import * as other from 'other-stowage';
import * as otherTypes from 'other-stowage/types';
import * as stowage from 'stowage';
import * as t from 'stowage/types';

assert.notEqual(other.Vector, stowage.Vector);

for (const name of ['Vector', 'Deque']) {
  const numbers = new other[name]([3, 1, 2]);
  stowage.sort(numbers);
  assert.deepEqual([...numbers], [1, 2, 3]);
  stowage.reverse(numbers.begin(), numbers.end());
  assert.deepEqual([...numbers], [3, 2, 1]);
}

for (const name of ['Vector', 'Deque', 'List', 'TreeSet', 'FlatSet', 'HashSet']) {
  assert.equal(stowage.count(new other[name]([1, 2]), 2), 1, name);
  assert.equal(new stowage[name]([1, 2]).equals(new other[name]([1, 2])), true, name);
  assert.equal(new stowage[name]([1, 2]).equals(new other[name]([1, 3])), false, name);
}

assert.throws(() => new stowage.Vector({ allocator: new other.StdAllocator(otherTypes.i32) }), /two copies/i);
assert.throws(() => new other.StdAllocator(t.i32), /two copies/i);
assert.throws(() => new stowage.Vector([1]).swap(new other.Vector([2])), /two copies/i);
console.log('ok');
