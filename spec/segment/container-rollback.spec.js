import assert from 'node:assert/strict';
import { suite } from 'uvu';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { allocatorKinds } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { exhaust, on, oops, rollBack } from './support.js';

const test = suite('every container, rolled back at random points');

const { advance, InvalidIteratorError, Segment, sort } = stowage;
const SEQUENCES = ['Vector', 'Deque', 'List'];
const SETS = ['TreeSet', 'TreeMultiSet', 'FlatSet', 'FlatMultiSet', 'HashSet'];
const MAPS = ['TreeMap', 'TreeMultiMap', 'FlatMap', 'FlatMultiMap', 'HashMap'];
const ADAPTORS = ['Stack', 'Queue', 'PriorityQueue'];

/** `[name, type, element(n)]`: each container with elements that own nothing, and with ones that own memory. */
const CASES = [[t.f64, Number], [t.u8, (n) => n % 256], [t.string, (n) => `text ${n}`]].flatMap(([type, element]) => [
  ...[...SEQUENCES, ...SETS, ...ADAPTORS].map((name) => [name, type, element]),
  ...MAPS.map((name) => [name, t.tuple(type, type), (n) => [element(n), element(n * 7)]]),
]);

function somewhere(container, n) {
  const position = container.begin();
  advance(position, n % (container.size + 1));
  return position;
}

const ALL = [...SEQUENCES, ...SETS, ...MAPS, ...ADAPTORS];
const KEYED = [...SETS, ...MAPS];
const each = (method) => (container, _, items) => items.forEach((item) => container[method](item));

/** `[the containers that it suits, change(container, other, items, n)]`. */
const CHANGES = [
  ...['push', 'pop'].map((method) => [ADAPTORS, each(method)]),
  ...['pushBack', 'popBack'].map((method) => [SEQUENCES, each(method)]),
  ...['pushFront', 'popFront'].map((method) => [['Deque', 'List'], each(method)]),
  [SEQUENCES, (container, _, items, n) => container.insertRange(somewhere(container, n), items)],
  [['Vector', 'Deque'], (container) => sort(container)],
  ...['sort', 'reverse', 'unique'].map((method) => [['List'], (list) => list[method]()]),
  [['List'], (list, other, _, n) => list.splice(somewhere(list, n), other)],
  [KEYED, each('insert')],
  [KEYED, (container, _, items) => items.forEach((item) => container.delete(Array.isArray(item) ? item[0] : item))],
  [KEYED, (container, other) => container.merge(other)],
  [[...SEQUENCES, ...KEYED], (container, _, __, n) => container.eraseIf((item) => String(item).endsWith(n % 10))],
  [[...SEQUENCES, 'TreeSet', 'TreeMultiMap', 'FlatMap'], (container, _, __, n) => container.erase(somewhere(container, n), container.end())],
  [['Vector', 'Deque', 'FlatSet', 'FlatMultiMap'], (container) => container.shrinkToFit()],
  [ALL, (container, other) => container.swap(other)],
  [ALL, (container, _, items) => container.assign(items)],
  [ALL, (_, other) => other.clear()],
];

function randomChanges(random, name, element) {
  const changes = CHANGES.filter(([names]) => names.includes(name));
  return Array.from({ length: 1 + random.below(5) }, () => {
    const [, change] = random.pick(changes);
    const items = Array.from({ length: random.below(90) }, () => element(random.below(500)));
    const n = random.below(1000);
    return (pair) => change(...pair, items, n);
  });
}

/** Drives a pair of containers in a segment beside a pair on the heap, which sees only what is committed. */
function drive(segment, pair, [name, , element], random, rounds) {
  const twins = pair.map(() => new stowage[name]());
  const contents = (containers) => containers.map((container) => container.toArray());
  const comparable = (containers) => contents(containers).map((items) => (/Hash|Priority/.test(name) ? items.sort() : items));
  for (const containers of [pair, twins]) containers[0].assign(Array.from({ length: 150 }, (_, i) => element(i * 3)));
  for (let round = 0; round < rounds; round++) {
    const before = [contents(pair), segment.stats()];
    rollBack(segment, () => randomChanges(random, name, element).forEach((change) => change(pair)));
    assert.deepEqual([contents(pair), segment.stats()], before, name);
    const changes = randomChanges(random, name, element);
    segment.transaction(() => changes.forEach((change) => change(pair)));
    for (const change of changes) change(twins);
    assert.deepEqual(comparable(pair), comparable(twins), name);
    for (const container of pair) container.validate();
  }
  segment.validate();
  rollBack(segment, () => pair.forEach((container) => container.dispose()));
  segment.transaction(() => pair.forEach((container) => container.dispose()));
}

allocatorKinds.filter((kind) => kind.segment).forEach(({ name, create }, turn) => {
  test(`on the allocator: ${name}`, () => {
    const random = seededRandom(turn);
    for (const entry of CASES.filter((_, i) => (i + turn) % 3 === 0)) {
      const { allocatorFor, segment, finish } = create();
      const pair = [0, 1].map(() => new stowage[entry[0]]({ allocator: allocatorFor(entry[1]) }));
      drive(segment, pair, entry, random, 4);
      finish();
    }
  });
});

function storedType(name, allocator) {
  return t[name[0].toLowerCase() + name.slice(1)](t.string, ...(MAPS.includes(name) ? [t.string] : []), { allocator });
}

function removeOne(container) {
  if (container.pop) container.pop();
  else if (container.popBack) container.popBack();
  else container.erase(container.begin());
}

const OF_STRINGS = CASES.filter(([, type]) => type.description.includes('string'));

for (const allocator of ['segment', 'pool', 'adaptive']) {
  test(`removing, clear and destroy work on a full segment, with allocator: '${allocator}'`, () => {
    for (const [name, , element] of OF_STRINGS) {
      const segment = Segment.shared({ size: 1 << 17 });
      const items = Array.from({ length: 300 }, (_, i) => element(i));
      const [container] = ['kept', 'destroyed'].map((key) => segment.construct(key, storedType(name, allocator), items));
      const fillers = [];
      for (const [change, size] of [[removeOne, 299], [() => segment.destroy('destroyed'), 299], [() => container.clear(), 0]]) {
        fillers.push(...exhaust(segment));
        const before = [segment.names(), container.toArray(), segment.stats()];
        rollBack(segment, () => change(container));
        assert.deepEqual([segment.names(), container.toArray(), segment.stats()], before, name);
        segment.transaction(() => change(container));
        assert.equal(container.size, size);
      }
      segment.validate();
      segment.transaction(() => [container.dispose(), fillers.forEach((offset) => segment.deallocate(offset))]);
      assert.equal(segment.stats().usedBytes, 0, name);
    }
  });

  test(`named, with allocator: '${allocator}'`, () => {
    const random = seededRandom(allocator.length);
    const segment = Segment.shared({ size: 1 << 14, maxSize: 1 << 24 });
    for (const entry of OF_STRINGS) {
      const [name] = entry;
      drive(segment, ['a', 'b'].map((key) => segment.construct(key, storedType(name, allocator))), entry, random, 4);
      assert.deepEqual([segment.names(), segment.stats().usedBytes], [[], 0], name);
    }
  });
}

test('a change that a comparator cuts short at each of its calls is undone', () => {
  const segment = Segment.heap({ size: 1 << 18 });
  let left;
  const compare = (a, b) => (--left === 0 ? assert.fail(oops) : a - b);
  const items = Array.from({ length: 12 }, (_, i) => (i * 7) % 12);
  for (const name of ['TreeSet', 'FlatMultiSet', 'PriorityQueue']) {
    left = Infinity;
    const container = new stowage[name](items.map((item) => item / 2), { ...on(segment, t.f64), compare });
    const before = [container.toArray(), segment.stats()];
    for (let calls = 1; calls <= items.length; calls++) {
      left = calls;
      assert.throws(() => segment.transaction(() => each(container.push ? 'push' : 'insert')(container, null, items)), oops);
      assert.deepEqual([container.toArray(), segment.stats()], before);
    }
  }
});

for (const name of ['List', 'Deque', 'TreeSet', 'TreeMultiSet', 'HashSet']) {
  test(`an older iterator of a ${name} is back on its element, whatever it saw inside`, () => {
    const segment = Segment.heap({ size: 1 << 18 });
    const container = new stowage[name]([1000, 1001, 1002], on(segment, t.f64));
    const add = (count) => Array.from({ length: count }, (_, i) => (container.pushFront ?? container.insert).call(container, i));
    const held = container.begin().next();
    const { value } = held;
    for (const later of [0, 100]) {
      rollBack(segment, () => [add(100), assert.equal(held.value, value)]);
      add(later);
      assert.equal(held.value, value);
    }
  });
}

for (const name of ['List', 'TreeMultiSet', 'HashSet']) {
  test(`an iterator to an element of a ${name} that was rolled back does not pass to the next in its place`, () => {
    const segment = Segment.heap({ size: 1 << 16 });
    const container = new stowage[name]([1], on(segment, t.f64));
    const add = (value) => (name === 'List' ? container.insert(container.end(), value) : (container.insert(value), container.find(value)));
    let made;
    rollBack(segment, () => (made = add(2)));
    assert.throws(() => made.value, InvalidIteratorError);
    add(2);
    assert.throws(() => made.value, InvalidIteratorError);
  });
}

test.run();
