// Algorithms that keep elements on the side stop with an error before the engine's own arrays and maps give out.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { backInserter, isPermutation, partialSortCopy, sample } from 'stowage';

const test = suite('the limits of algorithms');

test('sample and partialSortCopy state the most elements that they can keep', () => {
  const bytes = new Uint8Array(2 ** 26 + 1);
  const tooMany = { name: 'OutOfMemoryError', message: /limited to 67,108,864/ };
  assert.throws(() => sample(bytes, backInserter([]), bytes.length), tooMany);
  assert.throws(() => partialSortCopy(bytes, bytes), tooMany);
});

test('a count or an output beyond that limit is fine if the input is short', () => {
  const chosen = [];
  sample([2, 1], backInserter(chosen), 2 ** 40);
  assert.deepEqual(chosen, [2, 1]);
  const bytes = new Uint8Array(2 ** 26 + 1);
  partialSortCopy([2, 1], bytes);
  assert.deepEqual([...bytes.subarray(0, 3)], [1, 2, 0]);
});

test('isPermutation states the most different elements that it can tally', () => {
  const numbers = new Int32Array(2 ** 24 + 1);
  for (let i = 0; i < numbers.length; i++) numbers[i] = i;
  assert.throws(() => isPermutation(numbers, numbers.toReversed()), { name: 'OutOfMemoryError', message: /16,777,216 different/ });
});

test.run();
