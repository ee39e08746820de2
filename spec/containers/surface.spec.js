// What a container looks like from outside: to a subclass, a proxy, a deep-equality function and a default allocator.
import assert from 'node:assert/strict';
import loose from 'node:assert';
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { suite } from 'uvu';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { assertNothingLive } from '../support/allocators.js';
import { containers, ofFamilies, onHeap, spaces, tracked, upTo, walk } from './support.js';

const { Deque, Segment, SegmentAllocator, setDefaultAllocator, StdAllocator, subrange, TreeMap, Vector } = stowage;
const test = suite('the surface of a container');

/** The members that the API report gives a class and its bases. */
function documented(name, report = readFileSync(new URL('../api/report.md', import.meta.url), 'utf8')) {
  const [, heading, body] = new RegExp(`^(?:export )?(?:abstract )?class ${name}\\b(.*)\\{\\n([^]*?)^\\}`, 'm').exec(report);
  const own = [...body.matchAll(/^ {4}(?:abstract |readonly |get |set )*(\w+)/gm)].map(([, member]) => member);
  const base = /(?:^|>) extends (\w+)/.exec(heading)?.[1];
  return base ? [...own, ...documented(base, report)] : own;
}

function stringKeys(object) {
  return object === Object.prototype ? [] : [...Object.getOwnPropertyNames(object), ...stringKeys(Object.getPrototypeOf(object))];
}

for (const [name, Class] of Object.entries(stowage).filter(([, value]) => Symbol.for('stowage.container') in (value.prototype ?? {}))) {
  test(`${name} has no string-keyed member but its documented ones and those for deep equality`, () => {
    const container = new Class({ RingBuffer: { capacity: 1 }, BitSet: { size: 1 } }[name]);
    const known = ['constructor', '[[contents]]', ...documented(name)];
    assert.deepEqual(stringKeys(container).filter((key) => !known.includes(key) && !key.startsWith('@@__IMMUTABLE')), []);
    assert.deepEqual(Object.keys(container), ['[[contents]]']);
  });
}

for (const kind of containers) {
  const { name, Class, of, keysOf, elementOf, elementType, family } = kind;

  test(`a subclass of ${name} may use any other name, and a proxy may stand for it`, () => {
    class Own extends Class {
      structure = 1; header = 2; core = 3; contents = 4; length = 5;
      take() {}
      fill() {}
      live() {}
    }
    for (const container of [new Own([1, 2].map(elementOf)), new Proxy(of([1, 2]), {})]) {
      kind.add(container, 3);
      assert.deepEqual([keysOf(container), keysOf(container.clone()), container.size], [[1, 2, 3], [1, 2, 3], 3]);
      kind.removeOne(container);
      assert.equal(container.size, 2);
      container.validate();
    }
  });

  test(`a ${name} is deep-equal to one with equal elements, whatever its storage and history, and to no other`, () => {
    const fresh = of([1, 2, 3]);
    for (const options of [undefined, ...spaces.map(([, optionsFor]) => optionsFor(elementType(t.f64)))]) {
      const used = of(upTo(100), options);
      while (used.size > 0) kind.removeOne(used);
      const order = family === 'hash' || name === 'PriorityQueue' ? [3, 1, 2] : [1, 2, 3];
      for (const key of order) kind.add(used, key);
      for (const check of [assert, loose]) {
        check.deepEqual(used, fresh);
        for (const keys of [[1, 2], [1, 2, 4], []]) check.notDeepEqual(used, of(keys));
      }
      kind.add(used, 77);
      assert.throws(() => assert.deepEqual(used, fresh), /\b77\b/);
    }
  });

  test(`a ${name} without an allocator takes the default one of its time`, () => {
    const tracking = tracked(t.u8);
    const before = of([1]);
    const previous = setDefaultAllocator(tracking);
    try {
      kind.add(before, 2);
      before.clone().compare?.(before);
      of([1], onHeap(elementType(t.u8)));
      assert.equal(tracking.stats().allocations, 0);
      for (const container of [of(['a', 'b']), new Class()]) {
        kind.add(container, 'c');
        assert.ok(container.allocator.equals(tracking));
        container.dispose();
      }
      assert.ok(tracking.stats().allocations > 0);
      assertNothingLive(tracking);
    } finally {
      assert.equal(setDefaultAllocator(previous), tracking);
    }
    assert.ok(new Class().allocator instanceof StdAllocator);
  });
}

test('the default allocator must be an allocator on the heap', () => {
  assert.throws(() => setDefaultAllocator(new SegmentAllocator(Segment.heap({ size: 1 << 16 }), t.u8)), /must be on the heap/);
  assert.throws(() => setDefaultAllocator(t.u8), /must be an allocator/);
  assert.ok(new Vector().allocator instanceof StdAllocator);
});

test('deep equality sees nested containers, cycles, classes and disposal, also after a deep freeze', () => {
  const nested = (n) => new TreeMap([['a', new Vector([{ n }])]]);
  assert.deepEqual(nested(1), nested(1));
  assert.notDeepEqual(nested(1), nested(2));
  assert.notDeepEqual(new Vector([1]), new Deque([1]));
  const [a, b, frozen] = [new Vector(), new Vector(), new Vector([1])];
  for (const cyclic of [a, b]) cyclic.pushBack(cyclic);
  assert.deepEqual(a, b);
  Object.freeze(Object.freeze(frozen)['[[contents]]']);
  assert.notDeepEqual(frozen, new Vector([2]));
  a.dispose();
  assert.notDeepEqual(a, new Vector());
});

for (const { name, of, elementOf } of ofFamilies('sequence', 'tree', 'flat', 'hash')) {
  test(`the iterators of ${name} know their end, and the const ones are the same`, () => {
    const container = of([1, 2]);
    const directions = [['cbegin', 'cend', [1, 2]], ...(container.rbegin ? [['crbegin', 'crend', [2, 1]]] : [])];
    for (const [begin, end, keys] of directions) {
      const elements = keys.map(elementOf);
      assert.deepEqual(walk(container[begin](), container[end]()), elements);
      const at = container[begin]();
      const seen = upTo(3, (i) => [i > 0 ? at.next().atEnd : at.atEnd, at.peek()]);
      assert.deepEqual(seen, [[false, elements[0]], [false, elements[1]], [true, undefined]]);
    }
  });
}

test('a range logs as its elements, and is not used up by that or by a loop', () => {
  const range = new TreeMap([[1, 'a'], [2, 'b'], [3, 'c']]).range(1, 3);
  assert.equal(inspect(range), "Subrange [ [ 1, 'a' ], [ 2, 'b' ] ]");
  assert.equal(inspect(range, { maxArrayLength: 1 }), 'Subrange [ [ 1, ... 1 more item ] ] ... more');
  assert.deepEqual([[...range].length, [...range].length], [2, 2]);
  assert.equal(typeof range.map, typeof [].values().map);
  if (range.map) assert.deepEqual([range.map(([key]) => key).toArray(), range.drop(1).toArray()], [[1, 2], [[2, 'b']]]);
  const gone = new Vector([1]);
  const stale = subrange(gone.begin(), gone.end());
  gone.dispose();
  assert.equal(inspect(stale), 'Subrange <invalid>');
});

for (const { name, storedType } of ofFamilies('tree', 'flat').filter(({ isMap }) => !isMap)) {
  test(`a nested ${name} is locked through every handle, and outlasts an owner that drops it in mid-operation`, () => {
    for (const [, optionsFor] of spaces) {
      let meddle;
      const compare = (a, b) => (meddle?.(), stowage.ascending(a, b));
      const allocator = new stowage.TrackingAllocator(optionsFor(storedType(t.string, { compare, compareName: 'own' })).allocator);
      const owner = new Vector([['a', 'c']], { allocator });
      const inner = owner.get(0);
      meddle = () => owner.get(0).clear();
      assert.throws(() => inner.insert('b'), { name: 'TypeError', message: /must not change/ });
      meddle = () => owner.clear();
      inner.delete('a');
      assert.throws(() => inner.size, stowage.DisposedError);
      owner.dispose();
      assertNothingLive(allocator);
    }
  });
}

for (const { name, Class, of, keysOf, elementOf } of ofFamilies('sequence', 'tree', 'flat', 'hash')) {
  test(`a subclass of ${name} with a tag of its own still swaps with one`, () => {
    class Tagged extends Class {
      get [Symbol.toStringTag]() {
        return 'Tagged';
      }
    }
    const [tagged, plain] = [new Tagged([1, 2].map(elementOf)), of([3])];
    tagged.swap(plain);
    assert.deepEqual([keysOf(tagged), keysOf(plain)], [[3], [1, 2]]);
    plain.swap(tagged);
    if (name !== 'List') return;
    plain.splice(plain.end(), tagged);
    assert.deepEqual(keysOf(plain), [3, 1, 2]);
  });
}

test('a priority queue or map equals one of a subclass that has a tag of its own', () => {
  for (const Class of [stowage.PriorityQueue, stowage.PriorityMap]) {
    const tagged = Object.defineProperty(new Class([[1, 2]]), Symbol.toStringTag, { value: 'Tagged' });
    assert.equal(tagged.clone().equals(tagged), true);
  }
});

for (const { name, of, keysOf, elementOf } of ofFamilies('tree', 'flat')) {
  test(`a ${name} keeps its own comparator through assign`, () => {
    const compare = (a, b) => b - a;
    const container = of([1], { compare });
    container.assign([2, 3].map(elementOf));
    assert.equal(container.comparator, compare);
    assert.deepEqual(keysOf(container), [3, 2]);
  });
}

test.run();
