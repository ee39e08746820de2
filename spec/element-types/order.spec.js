import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { ascending, descending, TreeSet } from 'stowage';
import { searchLoops } from '#internal';

const test = suite('the built-in orders');

test('each kind is ordered', () => {
  for (const sorted of [
    [-Infinity, -1, 0, 0.5, Infinity],
    [-(2n ** 70n), 0n, 1n],
    ['', '10', '24x', '3', '\ud800\udc00', '\uffff'],
    [false, true],
    [new Date(-1), new Date(0)],
    [[], [1], [1, 'a'], [1, 'b'], [2]],
    [Uint8Array.of(), Uint8Array.of(0), Uint8Array.of(0, 1), Uint8Array.of(200)],
  ]) {
    sorted.forEach((a, i) => sorted.forEach((b, j) => {
      assert.equal(ascending(a, structuredClone(b)), Math.sign(i - j));
      assert.equal(descending(a, b), Math.sign(j - i));
    }));
  }
  assert.equal(ascending(-0, 0), 0);
});

test('what has no order is refused', () => {
  const pairs = [[NaN, 1], [1, '1'], [1, 1n], [true, 1], [{}, {}], [null, null], [undefined, 1], [[NaN], [1]], [new Date(NaN), new Date(0)]];
  for (const [a, b] of pairs) {
    assert.throws(() => ascending(a, b), /^TypeError: Cannot order/);
    assert.throws(() => descending(a, b), /^TypeError: Cannot order/);
  }
});

test('every copy of the search loops finds each bound of each run', () => {
  assert.equal(new Set(searchLoops.map((loops) => loops.bound)).size, 12);
  for (const loops of searchLoops) {
    for (const count of [0, 1, 2, 7, 8, 9, 63, 64, 65, 200]) {
      const run = Array.from({ length: count }, (_, i) => 2 * Math.floor(i / 3));
      const padded = (values) => [99, ...values, -99];
      const mark = (values, index, key) => (values[index] === key ? index : ~index);
      const reversed = run.toReversed();
      for (let key = -1; key <= count; key++) {
        const below = run.filter((value) => value < key).length;
        const above = run.filter((value) => value > key).length;
        assert.equal(loops.lowerBound(padded(run), 1, count, key), mark(run, below, key));
        assert.equal(loops.bound(padded(run), 1, count, key, false, false), mark(run, below, key));
        assert.equal(loops.bound(padded(run), 1, count, key, false, true), ~(count - above));
        assert.equal(loops.bound(padded(reversed), 1, count, key, true, false), mark(reversed, above, key));
        assert.equal(loops.bound(padded(reversed), 1, count, key, true, true), ~(count - below));
      }
    }
  }
});

test('a key of the wrong kind is told which kind the others are', () => {
  assert.throws(() => new TreeSet([1]).has('1'), /^TypeError: Cannot order "1" among numbers/);
  assert.throws(() => new TreeSet(['a']).add(1n), /^TypeError: Cannot order 1n among strings/);
});

test.run();
