// What sets and maps share, whatever their structure.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { descending, FlatMap, FlatMultiSet, FlatSet, HashMap, HashSet, TreeMap, TreeSet, Vector } from 'stowage';
import * as t from 'stowage/types';
import { structureOf } from '#internal';
import { assertNothingLive } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { countingComparator, ofFamilies, onHeap, spaces, tracked, upTo, word } from './support.js';

const test = suite('sets and maps');
const keyed = ofFamilies('tree', 'flat', 'hash');

function readAll(collection) {
  const calls = [];
  collection.forEach((value, key, self) => calls.push([value, key, self === collection]));
  const walks = [collection, collection.keys(), collection.values(), collection.entries()].map((walk) => [...walk]);
  return { calls, walks, size: collection.size, found: [1, 7].map((key) => [collection.has(key), collection.get?.(key)]) };
}

for (const Class of [TreeMap, FlatMap, HashMap]) {
  test(`${Class.name} is read as a Map is`, () => {
    const items = [[1, 'first'], [2, undefined], [1, 'last'], [3, 'c']];
    const map = new Class(items);
    assert.deepEqual(readAll(map), readAll(new Map(items)));
    assert.deepEqual([new Map(map), Object.fromEntries(map)], [new Map(items), Object.fromEntries(items)]);
    assert.equal(Object.getPrototypeOf([].values())[Symbol.iterator], map.keys()[Symbol.iterator]);
    assert.equal(map.set(4, 'd'), map);
  });

  test(`${Class.name}: insert never overwrites, and getOrInsertComputed computes only for a new key`, () => {
    const map = new Class([[1, undefined]]);
    const [position, inserted] = map.insert([1, 'other']);
    map.insertRange([[1, 'other'], [2, 'first'], [2, 'second']]);
    assert.deepEqual([position.key, position.mapped, inserted], [1, undefined, false]);
    assert.equal(map.getOrInsertComputed(1, assert.fail), undefined);
    assert.equal(map.getOrInsertComputed(3, (key) => map.set(key, 'meanwhile').size * key), 9);
    assert.deepEqual(map.toArray(), [[1, undefined], [2, 'first'], [3, 9]]);
    assert.throws(() => map.getOrInsertComputed(1, 'value'), /must be a function/);
  });

  test(`${Class.name} wants pairs, and an allocator of pairs`, () => {
    for (const item of [1, [1], [1, 2, 3], 'ab']) assert.throws(() => new Class([item]), /\[key, value\] pair/);
    assert.throws(() => new Class(onHeap(t.f64)), /t\.tuple\(key, value\)/);
  });
}

for (const Class of [TreeSet, FlatSet, HashSet]) {
  test(`${Class.name} is read as a Set is`, () => {
    const set = new Class([1, 2, 1, 3]);
    assert.deepEqual(readAll(set), readAll(new Set([1, 2, 3])));
    for (const other of [new Set([3, 4]), new Map([[3, 0], [4, 0]]), new FlatSet([3, 4])]) {
      const results = ['union', 'intersection', 'difference', 'symmetricDifference'].map((member) => set[member](other));
      assert.deepEqual(results, [[1, 2, 3, 4], [3], [1, 2], [1, 2, 4]].map((keys) => new Set(keys)));
    }
    const relations = (keys) => ['isSubsetOf', 'isSupersetOf', 'isDisjointFrom'].map((member) => +set[member](new Set(keys)));
    assert.deepEqual([[1, 2, 3, 4], [2], [9], [], [1, 2, 3]].map(relations), [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 1, 1], [1, 1, 0]]);
    assert.throws(() => set.union([1]), /Expected a set/);
    assert.equal(set.add(4), set);
  });
}

for (const kind of keyed) {
  const { name, family, of, keysOf, elementOf, elementType, isMap, multi } = kind;

  test(`${name} merges from any set or map, and relinks if the allocators are equal`, () => {
    for (const other of keyed.filter((candidate) => candidate.isMap === isMap)) {
      const allocator = tracked(elementType(t.string));
      const [mine, theirs] = [of(['a', 'b'], { allocator }), other.of(['b', 'c'], { allocator })];
      const body = (container) => {
        let found;
        structureOf(container).lend({ push: (key, stored) => (found = key === 'c' ? stored : found) });
        return found;
      };
      const before = body(theirs);
      mine.merge(theirs);
      mine.merge(mine);
      assert.deepEqual([keysOf(mine), keysOf(theirs)], multi ? [['a', 'b', 'b', 'c'], []] : [['a', 'b', 'c'], ['b']]);
      assert.ok(before && body(mine) === before);
      mine.dispose();
      theirs.dispose();
      assertNothingLive(allocator);
    }
    const unfit = [new Vector(), new Map(), isMap ? new TreeSet() : new TreeMap()];
    for (const other of unfit) assert.throws(() => of([]).merge(other), TypeError);
  });

  test(`${name} places an f32 key by its rounded value, and a look-up only compares`, () => {
    for (const [, optionsFor] of spaces) {
      const floats = of(upTo(20, (i) => i + 0.1), optionsFor(elementType(t.f32)));
      kind.add(floats, 0.1 + 1e-12);
      assert.deepEqual([floats.count(Math.fround(0.1)), floats.has(0.1)], [multi ? 2 : 1, false]);
      floats.validate();
      const wholes = of(upTo(20), optionsFor(elementType(t.u32)));
      assert.deepEqual([2.5, -1, 2 ** 32, -0].map((key) => wholes.has(key)), [false, false, false, true]);
      if (family !== 'hash') assert.deepEqual([wholes.lowerBound(2.5).value, wholes.floor(2.5).value], [3, 2].map(elementOf));
    }
  });

  test(`${name} takes flyweights, aliases and pointers as keys`, () => {
    const [, [, inSegment]] = spaces;
    const KEYS = [
      [t.flyweight(t.string), word],
      [t.flyweight(t.tuple(t.u8, t.string)), (i) => [i, 'x']],
      [t.alias('Name', t.string), word],
      [t.alias('Id', t.u16), (i) => i],
      [t.alias('Day', t.date), (i) => new Date(i)],
    ];
    for (const [type, make] of KEYS) {
      for (const options of [onHeap(elementType(type)), inSegment(elementType(type))]) {
        const container = of(upTo(100, make), options);
        container.delete(make(7));
        assert.deepEqual(upTo(102, make).filter((key) => !container.has(key)), [7, 100, 101].map(make));
        container.validate();
        container.dispose();
        assert.equal(options.allocator.segment?.stats().usedBytes ?? 0, 0);
      }
    }
    const options = inSegment(elementType(t.pointer(t.u8)));
    const { segment } = options.allocator;
    const handles = upTo(21, (i) => segment.handleOf(segment.constructAnonymous(t.u8, i)));
    const pointers = of(handles.slice(1), options);
    if (family === 'hash') kind.add(pointers, null);
    assert.deepEqual(handles.filter((handle) => !pointers.has(handle)), [handles[0]]);
    segment.validate();
  });

  test(`${name} refuses a change from inside another, and leaks nothing`, () => {
    const allocator = tracked(elementType(t.string));
    let interfere;
    const meddle = () => {
      const once = interfere;
      interfere = undefined;
      once?.();
    };
    const options = family === 'hash'
      ? { hash: (key) => (meddle(), key), equals: (a, b) => a === b }
      : { compare: (a, b) => (meddle(), a < b ? -1 : +(a > b)) };
    const container = of(['a', 'b'], { ...options, allocator });
    const changes = [() => kind.add(container, 'c'), ...(container.set ? [() => container.set('a', 'new')] : [])];
    if (!multi) changes.push(() => container.delete('a'));
    changes.forEach((change, i) => {
      interfere = () => kind.add(container, `z${i}`);
      assert.throws(change, /in the middle of another change/);
    });
    assert.deepEqual(container.toArray(), ['a', 'b'].map(elementOf));
    container.dispose();
    assertNothingLive(allocator);
  });
}

for (const { name, of, keysOf, keyOf } of ofFamilies('tree', 'hash')) {
  test(`for…of over a ${name} tolerates deletion, as over a Set`, () => {
    const visit = (collection, read) => {
      const random = seededRandom(8);
      const seen = [];
      for (const element of collection) {
        seen.push(read(element));
        for (const key of [read(element), read(element) + 1, random.below(400)]) if (random() < 0.5) collection.delete(key);
      }
      return seen;
    };
    const [container, model] = [of(upTo(400)), new Set(upTo(400))];
    assert.deepEqual(visit(container, keyOf), visit(model, (key) => key));
    assert.deepEqual(keysOf(container), [...model]);
  });
}

for (const { name, Class, family, of, keysOf, elementOf, elementType, isMap, multi } of ofFamilies('tree', 'flat')) {
  test(`${name}: nth, range and clone at their limits`, () => {
    const container = of([1, 2, 3]);
    for (const index of [-1, 4, 0.5]) assert.throws(() => container.nth(index), RangeError);
    assert.deepEqual([[...container.range(3, 1)], [...container.range(0, 3)]], [[], [1, 2].map(elementOf)]);
    assert.throws(() => container.has(NaN), TypeError);
    const reversed = container.clone({ compare: descending });
    assert.deepEqual([keysOf(reversed.clone({ compare: undefined })), reversed.comparator], [[3, 2, 1], descending]);
    assert.throws(() => new Class({ compare: 'descending' }), /compare must be a function/);
  });

  test(`${name} keeps ${multi ? 'equal keys in their order of insertion' : 'the first of equal keys'}`, () => {
    const compare = (a, b) => Math.floor(a) - Math.floor(b);
    const keys = upTo(600, (i) => (i % 3) + i / 1000);
    const container = of(keys.slice(0, 300), { compare });
    container.insertRange(keys.slice(300).map(elementOf));
    assert.deepEqual(keysOf(container), multi ? keys.toSorted(compare) : keys.slice(0, 3));
    if (isMap) assert.equal(container.begin().mapped, multi ? 0 : 0.297);
  });

  test(`${name} searches in logarithmic time`, () => {
    const compare = countingComparator();
    const container = of(upTo(8192, (i) => (multi ? i >> 11 : i)), { compare });
    compare.calls = 0;
    assert.deepEqual([container.count(2), container.rank(2)], multi ? [2048, 4096] : [1, 2]);
    assert.ok(compare.calls <= 3 * 16, `${compare.calls} comparisons`);
  });

  if (family !== 'tree') continue;

  test(`${name} loads sorted input with one comparison an element, into full nodes`, () => {
    const compare = countingComparator();
    const allocator = tracked(elementType(t.u32));
    of(upTo(64 * 100), { compare, allocator });
    // 100 leaves, 3 branches, the header, and the two smaller leaves that the root began as.
    assert.deepEqual([compare.calls, allocator.stats().allocations], [6400, 106]);
  });
}

for (const { name, Class, of, keysOf, elementOf, multi } of ofFamilies('flat')) {
  test(`building a ${name}, insertRange and merge compare n log n times and move each element once`, () => {
    const size = 2048;
    for (const make of [() => 1, (i) => i, (i) => -i, (i) => Math.min(i, size - i), (i) => (i * 997) % size]) {
      const keys = upTo(size, (i) => make(i) + size);
      const compare = countingComparator();
      const container = of(keys, { compare });
      const source = of(keys.map((key) => key + 0.25));
      let moved = 0;
      const array = structureOf(container);
      const { move } = array;
      array.move = function (from, to, count) {
        moved += count;
        move.call(this, from, to, count);
      };
      container.insertRange(keys.map((key) => elementOf(key + 0.5)));
      container.merge(source);
      const all = keys.flatMap((key) => [key, key + 0.25, key + 0.5]).sort((a, b) => a - b);
      assert.deepEqual(keysOf(container), multi ? all : [...new Set(all)]);
      assert.ok(compare.calls <= size * 12 * 5 && moved <= size * 3, `${compare.calls} comparisons, ${moved} moves`);
    }
  });

  test(`${name} keeps what was reserved, and its iterators are random-access`, () => {
    const container = new Class();
    container.reserve(100);
    container.insertRange([5, 3, 4].map(elementOf));
    const first = container.begin();
    assert.deepEqual([container.capacity, first.get(2), first.distanceTo(container.end())], [100, elementOf(5), 3]);
    container.shrinkToFit();
    assert.equal(container.capacity, 3);
    assert.throws(() => container.reserve(2 ** 31), { code: 'ERR_OUT_OF_MEMORY' });
  });
}

test('an inconsistent comparator makes a flat container lose no element', () => {
  const random = seededRandom(2);
  const set = new FlatMultiSet(upTo(200), { compare: () => random() - 0.5 });
  set.insertRange(upTo(200, (i) => i + 200));
  assert.deepEqual(set.toArray().sort((a, b) => a - b), upTo(400));
});

test.run();
