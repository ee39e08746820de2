// The model of a forward list is an array of keys. Index -1 stands for `beforeBegin()`.
import assert from 'node:assert/strict';
import { ForwardList, InvalidIteratorError } from 'stowage';
import { using } from './runner.js';
import { drawKeys } from './sequence-drivers.js';

function iteratorAt(list, index) {
  const iterator = list.beforeBegin();
  for (let i = -1; i < index; i++) iterator.next();
  return iterator;
}

const byTens = (a, b) => Math.floor(a / 10) - Math.floor(b / 10);

/** The last arguments of `spliceAfter`, and the indexes of the elements that they stand for. */
function drawSplice(random, { real, keys }) {
  const from = random.below(keys.length + 1);
  const to = from + random.below(keys.length - from + 1);
  const form = random.below(3);
  if (form === 0) return { from: 0, to: keys.length, bounds: [] };
  if (form === 1 && from < keys.length) return { from, to: from + 1, bounds: [iteratorAt(real, from - 1)] };
  return { from, to, bounds: [iteratorAt(real, from - 1), iteratorAt(real, to)] };
}

const commands = {
  pushFront({ real, keys, make, key }) {
    real.pushFront(make(key));
    keys.unshift(key);
  },
  popFront({ real, keys, read }) {
    assert.equal(read(real.popFront()), keys.shift());
  },
  insertAfter({ real, keys, make, key, index, at, isAt, random }) {
    assert.throws(() => real.end().next(), InvalidIteratorError);
    const count = random.pick([undefined, 0, 3]);
    const last = real.insertAfter(at(index - 1), make(key), count);
    keys.splice(index, 0, ...Array(count ?? 1).fill(key));
    isAt(last, index - 1 + (count ?? 1));
  },
  insertRangeAfter({ real, keys, make, index, at, isAt, random }) {
    const added = drawKeys(random, 8);
    const last = real.insertRangeAfter(at(index - 1), added.map(make).values());
    keys.splice(index, 0, ...added);
    isAt(last, index - 1 + added.length);
  },
  prependRange({ real, keys }) {
    if (keys.length > 10) return;
    real.prependRange(real);
    keys.unshift(...keys);
  },
  eraseAfter({ real, keys, index, at, isAt, random }) {
    const count = random.below(2) ? undefined : random.below(keys.length - index + 1);
    if (count === undefined && index === keys.length) return assert.throws(() => real.eraseAfter(at(index - 1)), InvalidIteratorError);
    const next = real.eraseAfter(at(index - 1), count === undefined ? undefined : at(index + count));
    keys.splice(index, count ?? 1);
    isAt(next, index);
  },
  erase({ real, keys, index, at, isAt }) {
    assert.throws(() => real.erase(real.beforeBegin()), InvalidIteratorError);
    if (index === keys.length) return;
    const next = real.erase(at(index));
    keys.splice(index, 1);
    isAt(next, index);
  },
  overwrite({ keys, make, key, index, at }) {
    if (index === keys.length) return;
    at(index).value = make(key);
    keys[index] = key;
  },
  spliceAfter({ real, keys, theirs, index, at, random }) {
    const { from, to, bounds } = drawSplice(random, theirs);
    real.spliceAfter(at(index - 1), theirs.real, ...bounds);
    keys.splice(index, 0, ...theirs.keys.splice(from, to - from));
  },
  spliceWithin({ real, keys, index, at, random }) {
    const { from, to, bounds } = drawSplice(random, { real, keys });
    const splice = () => real.spliceAfter(at(index - 1), real, ...bounds);
    if (index > from && index < to) return assert.throws(splice, InvalidIteratorError);
    splice();
    keys.splice(index <= from ? index : index - (to - from), 0, ...keys.splice(from, to - from));
  },
  sortAndMerge({ real, keys, theirs, world }) {
    const compare = world.fallible((a, b) => byTens(world.element.readKey(a), world.element.readKey(b)));
    for (const side of [{ real, keys }, theirs]) {
      side.real.sort(compare);
      side.keys.sort(byTens);
    }
    real.merge(theirs.real, compare);
    keys.push(...theirs.keys.splice(0));
    keys.sort(byTens);
  },
  reverseAndUnique({ real, mine, keys }) {
    real.reverse();
    keys.reverse();
    const count = real.unique();
    mine.keys = keys.filter((key, i) => key !== keys[i - 1]);
    assert.equal(count, keys.length - mine.keys.length);
  },
  remove({ real, mine, keys, index, at }) {
    if (index === keys.length) return;
    real.remove(at(index).value);
    mine.keys = keys.filter((key) => key !== keys[index]);
  },
  resize({ real, keys, make, key, random }) {
    const size = random.below(12);
    real.resize(size, make(key));
    while (keys.length < size) keys.push(key);
    keys.length = size;
  },
  swapAndClone({ real, mine, keys, theirs }) {
    real.swap(theirs.real);
    [mine.keys, theirs.keys] = [theirs.keys, keys];
    using(real.clone(), (copy) => assert.ok(copy instanceof ForwardList && copy.equals(real)));
  },
};

const command = (run) => ({ world, sides }, random) => {
  const [mine, theirs] = random.below(4) === 0 ? sides.toReversed() : sides;
  const { make, keyOf } = world.element;
  const at = (index) => iteratorAt(mine.real, index);
  run({
    ...mine, mine, theirs, world, random, make, at, key: random.below(40), index: random.below(mine.keys.length + 1),
    read: (value) => (value === undefined ? undefined : keyOf(value)),
    isAt: (iterator, index) => assert.ok(iterator.equals(at(index))),
  });
};

export const forwardListDriver = {
  name: 'ForwardList',
  commands: Object.fromEntries(Object.entries(commands).map(([name, run]) => [name, command(run)])),
  weights: { pushFront: 3, insertAfter: 2, insertRangeAfter: 2 },
  start(world) {
    const side = () => ({ real: world.own(new ForwardList({ allocator: world.allocatorFor(world.element.type) })), keys: [] });
    return { world, sides: [side(), side()] };
  },
  check({ world: { element }, sides }) {
    for (const { real, keys } of sides) {
      real.validate();
      assert.deepEqual([real.size, real.toArray().map(element.readKey)], [keys.length, keys]);
      assert.deepEqual([real.begin().atEnd, real.beforeBegin().atEnd, real.beforeBegin().equals(real.end())], [!keys.length, false, false]);
    }
  },
  save({ sides }) {
    const saved = sides.map(({ keys }) => [...keys]);
    return () => saved.forEach((keys, i) => (sides[i].keys = keys));
  },
};
