import assert from 'node:assert/strict';
import { by, sort } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { placements } from './placements.js';
import { containers } from './support.js';

const test = suite('infinite keys under a comparator that subtracts');

const Stop = t.struct({ d: t.f64 });
const stops = (...distances) => distances.map((d) => ({ d }));
const compare = (a, b) => a.d - b.d;
const NAMES_THE_CAUSE = /^TypeError: The comparator returned NaN.*two equal infinities/;

for (const placement of placements) {
  for (const kind of containers.filter(({ family, name }) => family === 'tree' || family === 'flat' || name === 'PriorityQueue')) {
    test(`${kind.name}, ${placement.name}: one infinity is never compared with itself, and two are named`, () => {
      const options = { ...placement.open().optionsFor(kind, Stop), compare };
      const grown = kind.of([], options);
      for (const stop of stops(Infinity, 1, 2)) kind.add(grown, stop);
      for (const container of [grown, kind.of(stops(Infinity, 1, 2), options)]) {
        assert.deepEqual(container.toArray().map(kind.keyOf).sort(compare), stops(1, 2, Infinity));
        container.validate();
      }
      const single = kind.of(stops(Infinity), options);
      assert.throws(() => kind.add(single, { d: Infinity }), NAMES_THE_CAUSE);
      assert.equal(single.size, 1);
    });
  }
}

test('an algorithm names the cause too, and by() orders them', () => {
  const route = stops(Infinity, Infinity, 1);
  assert.throws(() => sort(route, compare), NAMES_THE_CAUSE);
  sort(route, by((stop) => stop.d));
  assert.deepEqual(route, stops(1, Infinity, Infinity));
});

test.run();
