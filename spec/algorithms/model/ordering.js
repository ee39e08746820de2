import assert from 'node:assert/strict';
import { BIDIRECTIONAL, FORWARD, RANDOM_ACCESS } from './hosts.js';
import { assertSameElements, firstIndex } from './trial.js';

const JUMPING = { needs: RANDOM_ACCESS, mutates: true };
const TWO_WAY = { needs: BIDIRECTIONAL, mutates: true };

const log2 = (n) => Math.log2(Math.max(n, 1));
const split = (values, passes) => [values.filter(passes), values.filter((n) => !passes(n))];
const heapLength = (values, order) => firstIndex(values.length, (i) => i > 0 && order(values[(i - 1) >> 1], values[i]) < 0);

/** Checks that `actual` is the start of the sorted order of `values`, whichever of equal elements it has. */
function assertSortedStart({ order }, actual, values) {
  const expected = values.toSorted(order);
  assert.ok(actual.every((n, i) => order(n, expected[i]) === 0), `${actual} is not sorted`);
}

/** `values`, half of the time with two exchanged. */
function perhapsSpoilt({ random }, values) {
  const [i, j] = [random.below(values.length), random.below(values.length)];
  return values.length > 0 && random() < 0.5 ? values.with(i, values[j]).with(j, values[i]) : values;
}

/** A heap that is not just sorted backward. */
function someHeap(trial, length) {
  const values = trial.numbers(length);
  for (let i; (i = heapLength(values, trial.order)) < values.length;) [values[i], values[(i - 1) >> 1]] = [values[(i - 1) >> 1], values[i]];
  return values;
}

function partitioning(check) {
  check('isPartitioned', {}, (trial) => {
    const values = perhapsSpoilt(trial, split(trial.numbers(), trial.passes).flat());
    const expected = String(split(values, trial.passes).flat()) === String(values);
    assert.equal(trial.call(...trial.hold(values).whole, trial.predicate), expected);
    trial.atMost(trial.length);
  });

  for (const [name, needs] of [['partition', FORWARD], ['stablePartition', BIDIRECTIONAL]]) {
    check(name, { needs, mutates: true }, (trial) => {
      const subject = trial.hold();
      const [passed, failed] = split(subject.values, trial.passes);
      assert.equal(subject.indexOf(trial.call(...subject.whole, trial.predicate)), passed.length);
      const assertGroup = name === 'partition' ? assertSameElements : assert.deepEqual;
      assertGroup(subject.now().slice(0, passed.length), passed);
      assertGroup(subject.now().slice(passed.length), failed);
      assert.equal(trial.calls, trial.length);
    });
  }

  check('partitionCopy', {}, (trial) => {
    const { whole, values } = trial.hold();
    const outputs = split(values, trial.passes).map((group) => trial.output(group));
    trial.call(...whole, outputs[0].out, outputs[1].out, trial.predicate).forEach((result, i) => outputs[i].check(result));
    assert.equal(trial.calls, trial.length);
  });

  check('partitionPoint', { needs: FORWARD }, (trial) => {
    const groups = split(trial.numbers(), trial.passes);
    const subject = trial.hold(groups.flat());
    assert.equal(subject.indexOf(trial.call(...subject.whole, trial.predicate)), groups[0].length);
    trial.atMost(log2(trial.length) + 1);
  });
}

function sorting(check) {
  const sortedLength = (values, order) => firstIndex(values.length, (i) => i > 0 && order(values[i], values[i - 1]) < 0);
  const tests = [['isSorted', FORWARD, (trial) => trial.sorted(), sortedLength], ['isHeap', RANDOM_ACCESS, someHeap, heapLength]];
  for (const [name, needs, make, goodLength] of tests) {
    check(name, { needs }, (trial) => {
      const { whole, values } = trial.hold(perhapsSpoilt(trial, make(trial)));
      assert.equal(trial.call(...whole, trial.compare), goodLength(values, trial.order) === trial.length);
      trial.atMost(trial.length - 1);
    });

    check(`${name}Until`, { needs }, (trial) => {
      const subject = trial.hold(perhapsSpoilt(trial, make(trial)));
      assert.equal(subject.indexOf(trial.call(...subject.whole, trial.compare)), goodLength(subject.values, trial.order));
    });
  }

  check('sort', JUMPING, (trial) => {
    const subject = trial.hold();
    trial.call(...subject.whole, trial.compare);
    assertSortedStart(trial, subject.now(), subject.values);
    assertSameElements(subject.now(), subject.values);
  });

  check('stableSort', JUMPING, (trial) => {
    const subject = trial.hold();
    trial.call(...subject.whole, trial.compare);
    assert.deepEqual(subject.now(), subject.values.toSorted(trial.order));
    trial.atMost(trial.length * log2(trial.length));
  });

  check('partialSort', JUMPING, (trial) => {
    const [subject, middle] = [trial.hold(), trial.index()];
    trial.call(...subject.splitAt(middle), trial.compare);
    assertSortedStart(trial, subject.now().slice(0, middle), subject.values);
    assertSameElements(subject.now(), subject.values);
  });

  check('partialSortCopy', {}, (trial) => {
    const [{ whole, values }, room] = [trial.hold(), trial.random.below(trial.length + 3)];
    const count = Math.min(room, trial.length);
    const { category, writable } = trial.host;
    const target = category === RANDOM_ACCESS && writable ? trial.blank(room) : undefined;
    const array = new Array(room).fill('spare');
    const result = trial.call(...whole, ...(target?.whole ?? [array]), trial.compare);
    if (target) assert.equal(target.indexOf(result), count);
    else assert.equal(array.filter((element) => element !== 'spare').length, count);
    assertSortedStart(trial, target?.now().slice(0, count) ?? array.slice(0, count).map((element) => trial.decode(element)), values);
  });

  check('nthElement', JUMPING, (trial) => {
    const [subject, nth] = [trial.hold(), trial.index()];
    trial.call(...subject.splitAt(nth), trial.compare);
    const now = subject.now();
    assertSameElements(now, subject.values);
    if (nth < trial.length) assert.ok(now.every((n, i) => trial.order(n, now[nth]) * (i - nth) >= 0), `${now} is not split at ${nth}`);
  });
}

function sortedRanges(check) {
  const searches = {
    lowerBound: [(lower) => lower, 1],
    upperBound: [(_, upper) => upper, 1],
    equalRange: [(lower, upper) => [lower, upper], 2],
    binarySearch: [(lower, upper) => lower < upper, 1],
  };
  for (const [name, [model, rounds]] of Object.entries(searches)) {
    check(name, { needs: FORWARD }, (trial) => {
      const [subject, sought] = [trial.hold(trial.sorted()), trial.number()];
      const orders = subject.values.map((n) => trial.order(n, sought));
      const result = trial.call(...subject.whole, trial.encode(sought), trial.compare);
      const indexOf = (found) => (typeof found === 'boolean' ? found : subject.indexOf(found));
      const expected = model(orders.filter((order) => order < 0).length, orders.filter((order) => order <= 0).length);
      assert.deepEqual(Array.isArray(result) ? result.map(indexOf) : indexOf(result), expected);
      trial.atMost(rounds * (log2(trial.length) + 1) + (name === 'binarySearch' ? 1 : 0));
    });
  }

  // What the standard says of the m equal elements of the first range and the n of the second.
  const combinations = {
    merge: (mine, theirs) => [...mine, ...theirs],
    setUnion: (mine, theirs) => [...mine, ...theirs.slice(mine.length)],
    setIntersection: (mine, theirs) => mine.slice(0, theirs.length),
    setDifference: (mine, theirs) => mine.slice(theirs.length),
    setSymmetricDifference: (mine, theirs) => [...mine.slice(theirs.length), ...theirs.slice(mine.length)],
  };
  const byGroup = ({ order, same }, left, right, combine) => [...left, ...right].sort(order)
    .filter((n, i, all) => i === 0 || !same(all[i - 1], n))
    .flatMap((key) => combine(left.filter((n) => same(n, key)), right.filter((n) => same(n, key))));

  for (const [name, combine] of Object.entries(combinations)) {
    check(name, {}, (trial) => {
      const [left, right] = [trial.sorted(), trial.sorted(trial.random.below(trial.length + 3))];
      trial.writes(byGroup(trial, left, right, combine), [...trial.hold(left).whole, ...trial.hold(right).whole], trial.compare);
      trial.atMost(left.length + right.length - 1);
    });
  }

  check('includes', {}, (trial) => {
    const [whole, part] = [trial.sorted(), trial.sorted(trial.index())];
    const expected = byGroup(trial, part, whole, combinations.setDifference).length === 0;
    assert.equal(trial.call(...trial.hold(whole).whole, ...trial.hold(part).whole, trial.compare), expected);
    trial.atMost(whole.length + part.length - 1);
  });

  check('inplaceMerge', TWO_WAY, (trial) => {
    const middle = trial.index();
    const subject = trial.hold([...trial.sorted(middle), ...trial.sorted(trial.length - middle)]);
    trial.call(...subject.splitAt(middle), trial.compare);
    assert.deepEqual(subject.now(), subject.values.toSorted(trial.order));
    trial.atMost(trial.length - 1);
  });
}

function heaps(check) {
  const changes = {
    makeHeap: [(trial) => trial.numbers(), (n) => 3 * n],
    pushHeap: [(trial) => [...someHeap(trial), trial.number()].slice(0, trial.length && trial.length + 1), (n) => log2(n + 1)],
  };
  for (const [name, [make, bound]] of Object.entries(changes)) {
    check(name, JUMPING, (trial) => {
      const subject = trial.hold(make(trial));
      trial.call(...subject.whole, trial.compare);
      assert.equal(heapLength(subject.now(), trial.order), subject.values.length);
      assertSameElements(subject.now(), subject.values);
      trial.atMost(bound(trial.length));
    });
  }

  check('popHeap', JUMPING, (trial) => {
    const subject = trial.hold(someHeap(trial));
    trial.call(...subject.whole, trial.compare);
    const now = subject.now();
    assertSameElements(now, subject.values);
    assert.equal(now.pop(), subject.values[0]);
    assert.equal(heapLength(now, trial.order), now.length);
    trial.atMost(2 * log2(trial.length));
  });

  check('sortHeap', JUMPING, (trial) => {
    const subject = trial.hold(someHeap(trial));
    trial.call(...subject.whole, trial.compare);
    assertSortedStart(trial, subject.now(), subject.values);
    assertSameElements(subject.now(), subject.values);
    trial.atMost(2 * trial.length * log2(trial.length));
  });
}

function extremes(check) {
  const isExtreme = ({ order }, values, side) => (n) => values.every((other) => order(n, other) * side >= 0);
  for (const [name, side] of [['minElement', -1], ['maxElement', 1]]) {
    check(name, { needs: FORWARD }, (trial) => {
      const subject = trial.hold();
      const index = Math.max(0, subject.values.findIndex(isExtreme(trial, subject.values, side)));
      assert.equal(subject.indexOf(trial.call(...subject.whole, trial.compare)), index);
      trial.atMost(trial.length - 1);
    });
  }

  check('minmaxElement', { needs: FORWARD }, (trial) => {
    const subject = trial.hold();
    const { values } = subject;
    const expected = [values.findIndex(isExtreme(trial, values, -1)), values.findLastIndex(isExtreme(trial, values, 1))];
    const found = trial.call(...subject.whole, trial.compare);
    assert.deepEqual(found.map((each) => subject.indexOf(each)), expected.map((index) => Math.max(0, index)));
    trial.atMost(Math.floor((3 * (trial.length - 1)) / 2));
  });

  check('clamp', { only: (host) => host.name.includes('rray') }, (trial) => {
    const [value, [low, high]] = [trial.number(), trial.sorted(2)];
    const expected = trial.order(value, low) < 0 ? low : trial.order(high, value) < 0 ? high : value;
    assert.equal(trial.decode(trial.call(...[value, low, high].map((n) => trial.encode(n)), trial.compare)), expected);
    trial.atMost(2);
  });

  const permutationsOf = (values) => (values.length < 2 ? [values]
    : values.flatMap((n, i) => permutationsOf(values.toSpliced(i, 1)).map((rest) => [n, ...rest])));
  for (const [name, side] of [['nextPermutation', 1], ['prevPermutation', -1]]) {
    check(name, TWO_WAY, (trial) => {
      const subject = trial.hold(trial.numbers(Math.min(trial.length, 4)));
      const compareAll = (a, b) => side * (a.map((n, i) => trial.order(n, b[i])).find((order) => order !== 0) ?? 0);
      const all = permutationsOf(subject.values).sort(compareAll);
      const successor = all.find((each) => compareAll(each, subject.values) > 0);
      assert.equal(trial.call(...subject.whole, trial.compare), successor !== undefined);
      assert.ok(compareAll(subject.now(), successor ?? all[0]) === 0, `${subject.now()} is not ${successor ?? all[0]}`);
      assertSameElements(subject.now(), subject.values);
    });
  }
}

export default function ordering(check) {
  for (const family of [partitioning, sorting, sortedRanges, heaps, extremes]) family(check);
}
