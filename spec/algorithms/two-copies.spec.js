import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';
import * as ours from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { containers } from '../containers/support.js';

const test = suite('two copies of the package');

const stdin = { contents: "export * from 'stowage'; export * as t from 'stowage/types';", resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
const TWO_COPIES = /^TypeError: .* another copy of Stowage: two copies are loaded/;
let theirs;

test.before(async () => {
  const { outputFiles: [{ text }] } = await build({ stdin, bundle: true, write: false, format: 'cjs' });
  const module = {};
  compileFunction(text, ['module'])(module);
  theirs = module.exports;
  assert.notEqual(theirs.Vector, ours.Vector);
});

const allocatorsOf = (type) => [new theirs.StdAllocator(type), new theirs.SegmentAllocator(theirs.Segment.heap({ size: 1 << 16 }), type)];
const pairs = (...numbers) => numbers.map((n) => [n, `${n}`]);
const pairType = () => theirs.t.tuple(theirs.t.u8, theirs.t.string);

test("algorithms read the other copy's containers and iterators, with the equality of their element type", () => {
  for (const { name, family } of containers) {
    for (const allocator of allocatorsOf(pairType())) {
      const container = new theirs[name](pairs(1, 2, 3), { allocator });
      assert.deepEqual([ours.contains(container, [2, '2']), ours.count(container, [2, 'x'])], [true, 0], name);
      assert.ok(ours.isPermutation(pairs(3, 1, 2), container), name);
      if (family === 'adaptor') continue;
      assert.ok(ours.endsWith(container, pairs(2, 3)), name);
      container.erase(ours.findLast(container.begin(), container.end(), [2, '2']));
      assert.deepEqual([...ours.subrange(container.begin(), container.end())], pairs(1, 3), name);
    }
  }
  assert.equal(ours.reduce(new theirs.Vector({ allocator: new theirs.StdAllocator(theirs.t.i64) })), 0n);
});

const PERMUTATIONS = {
  sort: (range) => ours.sort(range),
  stableSort: (range) => ours.stableSort(range, ours.descending),
  reverse: (range) => ours.reverse(range),
  rotate: (range) => ours.rotate(range, 1),
  makeHeap: (range) => ours.makeHeap(range),
  removeIf: (range) => ours.removeIf(range, ([n]) => n === 1),
  stablePartition: (range) => ours.stablePartition(range, ([n]) => n > 2),
};

test('algorithms permute them and write to them', () => {
  for (const Class of [theirs.Vector, theirs.Deque]) {
    for (const options of [{}, ...allocatorsOf(pairType()).map((allocator) => ({ allocator }))]) {
      for (const [name, permute] of Object.entries(PERMUTATIONS)) {
        const model = pairs(3, 1, 4, 2);
        const container = new Class(model, options);
        for (const range of [container, model]) {
          permute(range);
          ours.copy(new ours.List(pairs(9)), ours.backInserter(range));
        }
        assert.deepEqual(container.toArray(), model, name);
        container.validate();
      }
    }
  }
});

test('nested containers cannot be moved, and none is lost', () => {
  for (const allocator of allocatorsOf(theirs.t.tuple(theirs.t.u8, theirs.t.vector(theirs.t.u8)))) {
    const container = new theirs.Vector([[1, [5]], [3, [6]], [2, [7]]], { allocator });
    for (const [name, permute] of Object.entries(PERMUTATIONS)) assert.throws(() => permute(container), TWO_COPIES, name);
    assert.equal(JSON.stringify(container), '[[1,[5]],[3,[6]],[2,[7]]]');
  }
});

test("the other copy's allocators and types are refused, with the reason", () => {
  for (const allocator of [new theirs.StdAllocator(), ...allocatorsOf(pairType())]) {
    for (const { Class } of containers) assert.throws(() => new Class({ allocator }), TWO_COPIES);
    assert.throws(() => new ours.Vector().clone({ allocator }), TWO_COPIES);
    for (const Adaptor of [ours.PoolAllocator, ours.TrackingAllocator]) assert.throws(() => new Adaptor(allocator), TWO_COPIES);
  }
  const { f64 } = theirs.t;
  const segment = ours.Segment.heap({ size: 1 << 16 });
  const uses = [() => new ours.StdAllocator(f64), () => new ours.SegmentAllocator(segment, f64), () => t.vector(f64),
    () => t.struct({ f64 }), () => segment.construct('a', f64)];
  for (const use of uses) assert.throws(use, TWO_COPIES);
});

test.run();
