import assert from 'node:assert/strict';
import { HashSet } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { placements } from './placements.js';
import { containers } from './support.js';

const test = suite('equals gives one answer from either side');

const KEYS = [[t.date, (n) => new Date(n)], [t.tuple(t.u8, t.string), (n) => [n, 'a']], [t.bytes, (n) => Uint8Array.of(n)], [t.f64, (n) => n]];

for (const [type, make] of KEYS) {
  test(`every pair of containers and allocators, with keys of ${type}`, () => {
    const built = placements.flatMap((placement) => {
      const { optionsFor } = placement.open();
      return containers.flatMap((kind) => [[1, 2], [2, 1], [1, 3]].map((numbers) => ({
        kind,
        typed: placement.name !== 'default',
        numbers: numbers.join(),
        label: `${kind.name} of ${numbers}, ${placement.name}`,
        container: kind.of(numbers.map(make), optionsFor(kind, type)),
      })));
    });
    for (const [i, a] of built.entries()) {
      for (const b of built.slice(i + 1)) {
        const answer = a.container.equals(b.container);
        assert.equal(b.container.equals(a.container), answer, `${a.label}; ${b.label}`);
        if (a.kind === b.kind && a.typed && b.typed && a.numbers === b.numbers) assert.ok(answer, `${a.label}; ${b.label}`);
        if (a.numbers.includes(3) !== b.numbers.includes(3)) assert.ok(!answer, `${a.label}; ${b.label}`);
      }
    }
  });
}

test('hash sets that tell keys apart differently', () => {
  const lower = (text) => text.toLowerCase();
  const caseless = (keys) => new HashSet(keys, { hash: lower, equals: (a, b) => lower(a) === lower(b) });
  for (const [mine, theirs] of [[['a'], ['A']], [['a', 'b'], ['a', 'A']], [['a', 'b'], ['b', 'a']]]) {
    const [a, b] = [caseless(mine), new HashSet(theirs)];
    assert.equal(a.equals(b), b.equals(a), `${mine}; ${theirs}`);
  }
});

test.run();
