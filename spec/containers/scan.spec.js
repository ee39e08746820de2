// The model of a scan is a filter of a sorted array.
import assert from 'node:assert/strict';
import { ascending, descending, DisposedError } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { seededRandom } from '../support/random.js';
import { placements } from './placements.js';
import { countingComparator, ofFamilies, upTo } from './support.js';

const test = suite('scan');

const ordered = ofFamilies('tree', 'flat');
const letters = (random, most) => upTo(random.below(most + 1), () => random.pick(['a', 'b', 'c', '\uffff'])).join('');
const KEYS = [
  { type: t.f64, draw: (random) => random.below(300) },
  { type: t.string, draw: (random) => letters(random, 5), prefix: (random) => letters(random, 2) },
  {
    type: t.tuple(t.u8, t.string),
    draw: (random) => [random.below(4), letters(random, 3)],
    prefix: (random) => [random.below(5), letters(random, 1)].slice(0, random.below(3)),
  },
];
const ORDERS = [ascending, descending, (a, b) => ascending(a, b)];
const BOUNDS = { gt: (order) => order > 0, gte: (order) => order >= 0, lt: (order) => order < 0, lte: (order) => order <= 0 };

function drawOptions(random, { draw, prefix }) {
  const options = { reverse: random() < 0.5 };
  for (const bound in BOUNDS) if (random() < 0.3) options[bound] = draw(random);
  if (prefix && random() < 0.4) options.prefix = prefix(random);
  if (random() < 0.3) options.limit = random.below(40);
  return options;
}

function expectedScan(sorted, compare, options) {
  const { prefix = [], reverse, limit } = options;
  const within = (key) => Object.entries(BOUNDS).every(([bound, holds]) => !(bound in options) || holds(compare(key, options[bound])));
  const keys = sorted.filter((key) => within(key) && [...prefix].every((part, i) => key[i] === part));
  return (reverse ? keys.reverse() : keys).slice(0, limit);
}

for (const placement of placements) {
  for (const [seed, kind] of ordered.entries()) {
    const scanKeys = (container, options) => [...container.scan(options)].map(kind.keyOf);

    test(`${kind.name}, ${placement.name}: gives what a filter of a sorted array does`, () => {
      const random = seededRandom(seed);
      const { optionsFor, finish } = placement.open();
      for (const keys of KEYS) {
        for (const compare of ORDERS) {
          const drawn = upTo(random.pick([0, 1, 20, 250]), () => keys.draw(random));
          const container = kind.of(drawn, { ...optionsFor(kind, keys.type), compare });
          const sorted = drawn.sort(compare).filter((key, i) => kind.multi || i === 0 || compare(drawn[i - 1], key) !== 0);
          for (const options of upTo(8, () => drawOptions(random, keys))) {
            assert.deepEqual(scanKeys(container, options), expectedScan(sorted, compare, options), JSON.stringify(options));
          }
          container.dispose();
        }
      }
      finish();
    });

    test(`${kind.name}, ${placement.name}: goes on to the next key that there is, whatever the loop deletes or inserts`, () => {
      const random = seededRandom(seed);
      const { optionsFor, finish } = placement.open();
      for (const reverse of [false, true, false, true]) {
        const model = new Set(upTo(100, (i) => 2 * i));
        const container = kind.of([...model], optionsFor(kind));
        const options = { gte: random.below(60), lt: 200 - random.below(60), reverse };
        const after = (key) => (key === undefined ? {} : reverse ? { lt: key } : { gt: key });
        const next = (key) => expectedScan([...model].sort(ascending), ascending, { ...options, ...after(key) })[0];
        let last;
        for (const element of container.scan(options)) {
          assert.equal(kind.keyOf(element), next(last));
          last = kind.keyOf(element);
          for (const key of [last, last + random.below(9) - 4, random.below(200)].filter(() => random() < 0.5)) {
            if (model.delete(key)) {
              container.delete(key);
            } else if (key !== last) {
              // In a multi container, the current key put back would be a later element.
              kind.add(container, key);
              model.add(key);
            }
          }
        }
        assert.equal(next(last), undefined);
        container.validate();
        container.dispose();
      }
      finish();
    });
  }
}

for (const kind of ordered) {
  test(`${kind.name}: it is lazy, and makes O(log n + m) comparisons`, () => {
    const compare = countingComparator();
    const container = kind.of(upTo(4096), { compare });
    for (const reverse of [false, true]) {
      compare.calls = 0;
      const scan = container.scan({ gte: 1000, lt: 3000, limit: 10, reverse });
      assert.equal(compare.calls, 0);
      assert.deepEqual([...scan].map(kind.keyOf), upTo(10, (i) => (reverse ? 2999 - i : 1000 + i)));
      assert.ok(compare.calls <= 70, `${compare.calls} comparisons`);
    }
  });

  test(`${kind.name}: bad options are named, and a disposed container ends a scan with an error`, () => {
    const container = kind.of([1, 2, 3]);
    assert.throws(() => container.scan({ from: 1 }), /^TypeError: .*from/);
    assert.throws(() => container.scan({ limit: -1 }), /limit/);
    assert.throws(() => container.scan({ reverse: 1 }), /^TypeError: reverse/);
    assert.throws(() => container.scan({ gt: NaN }), /^TypeError: Cannot order NaN/);
    assert.throws(() => container.scan({ prefix: 1 }), /^TypeError: A prefix is/);
    assert.throws(() => [...container.scan({ prefix: 'a' })], /^TypeError: A prefix needs keys/);
    const scan = container.scan();
    scan.next();
    container.dispose();
    assert.throws(() => scan.next(), DisposedError);
  });
}

test.run();
