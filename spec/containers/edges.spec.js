// The kinds of case that are most often reported against container libraries.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { InvalidIteratorError, OutOfMemoryError, Segment, Vector } from 'stowage';
import * as t from 'stowage/types';
import { assertOneFreeBlock, exhaust, untilFull } from '../segment/support.js';
import { allocatorKinds, assertNothingLive } from '../support/allocators.js';
import { containers, ofFamilies, onHeap, spaces, tracked, upTo, walk, word } from './support.js';

const test = suite('edges');

/** Defines a test that runs `check(options)` under every allocator, each of which must then have all its memory back. */
function underEveryAllocator(title, type, check) {
  test(title, () => {
    for (const { name, create } of allocatorKinds) {
      const memory = create();
      try {
        check({ allocator: memory.allocatorFor(type) });
        memory.finish();
      } catch (error) {
        throw Object.assign(error, { message: `on ${name}: ${error.message}` });
      }
    }
  });
}

function assertAsNew(container, { family }) {
  assert.deepEqual([container.size, container.empty(), container.toArray()], [0, true, []]);
  for (const member of ['front', 'back', 'top', 'pop', 'popBack', 'popFront', 'at']) assert.equal(container[member]?.(), undefined);
  container.validate();
  if (family === 'adaptor') return;
  const end = container.end();
  const searches = ['find', 'lowerBound', 'upperBound', 'floor'].filter((member) => member in container);
  for (const position of [container.begin(), ...searches.map((member) => container[member]('a'))]) assert.ok(position.equals(end));
  if (family !== 'hash') assert.ok(container.rbegin().equals(container.rend()));
  if (family !== 'sequence') assert.deepEqual([container.has('a'), container.count('a'), +container.delete('a')], [false, 0, 0]);
  assert.equal(container.eraseIf(() => true), 0);
  assert.ok(container.erase(container.begin(), end).equals(end));
}

for (const kind of containers) {
  const { name, family, of, keysOf, elementOf, elementType } = kind;

  underEveryAllocator(`${name} is walked both ways at sizes 0 to 3`, elementType(t.string), (options) => {
    for (const keys of upTo(4, (size) => upTo(size, word))) {
      const container = of(keys, options);
      const elements = keys.map(elementOf);
      assert.deepEqual(keysOf(container), keys);
      if (container.begin) assert.deepEqual(walk(container.begin(), container.end()), elements);
      if (container.rbegin) {
        assert.deepEqual(walk(container.rbegin(), container.rend()), elements.toReversed());
        const [back, forth] = [container.end(), container.rend()];
        assert.deepEqual(keys.map(() => [back.prev().value, forth.prev().value]), elements.map((one, i) => [elements.at(-1 - i), one]));
        assert.ok(back.equals(container.begin()) && forth.equals(container.rbegin()));
      }
      container.dispose();
    }
  });

  underEveryAllocator(`a drained ${name} is as good as new`, elementType(t.string), (options) => {
    const container = of([], options);
    const drains = [() => upTo(70, () => kind.removeOne(container)), () => container.clear(), () => container.assign([])];
    if (container.erase) drains.push(() => container.erase(container.begin(), container.end()), () => container.eraseIf(() => true));
    for (const drain of drains) {
      assertAsNew(container, kind);
      for (const key of upTo(70, word)) kind.add(container, key);
      assert.deepEqual(keysOf(container), upTo(70, word));
      drain();
    }
    assertAsNew(container, kind);
    container.dispose();
  });

  test(`${name} gives its storage back after clear() and shrinkToFit()`, () => {
    const allocator = tracked(elementType(t.string));
    const sequence = ['Stack', 'PriorityQueue'].includes(name) ? new Vector({ allocator }) : undefined;
    const container = of([], sequence ? { container: sequence } : { allocator });
    const whenNew = allocator.stats().liveBytes;
    for (const key of upTo(3000, word)) kind.add(container, key);
    container.clear();
    (sequence ?? container).shrinkToFit?.();
    assert.equal(allocator.stats().liveBytes, whenNew);
  });

  test(`${name} moves nested containers between unequal allocators, and both end at zero`, () => {
    const inner = (key) => upTo(key, word);
    const first = (key) => [...key].length;
    const keyed = family === 'hash' ? { hash: first, equals: (a, b) => first(a) === first(b) } : { compare: (a, b) => first(a) - first(b) };
    const options = ['sequence', 'adaptor'].includes(family) && name !== 'PriorityQueue' ? {} : keyed;
    const [left, right] = upTo(2, () => tracked(elementType(t.vector(t.string))));
    const mine = of([1, 2].map(inner), { ...options, allocator: left });
    const theirs = of([3].map(inner), { ...options, allocator: right });
    mine.swap(theirs);
    const copy = theirs.clone({ allocator: left });
    if (name === 'List') mine.splice(mine.end(), theirs);
    else mine.merge?.(theirs);
    theirs.dispose();
    assertNothingLive(right);
    const contents = (container) => container.toArray().map((element) => [...kind.keyOf(element)]).sort();
    assert.deepEqual([contents(mine), contents(copy)], [(mine.merge ? [1, 2, 3] : [3]).map(inner), [1, 2].map(inner)]);
    mine.dispose();
    copy.dispose();
    assertNothingLive(left);
  });

  test(`${name} in a full segment: a failed insert changes nothing, and works after an erase`, () => {
    const segment = Segment.heap({ size: 1 << 15 });
    const type = kind.storedType(t.string);
    const long = (i) => word(i).padEnd(300, '.');
    const container = segment.construct('full', type);
    const count = untilFull((i) => kind.add(container, long(i)));
    const before = segment.stats();
    assert.throws(() => kind.add(container, long(count)), OutOfMemoryError);
    assert.deepEqual([segment.stats(), keysOf(container)], [before, upTo(count, long)]);

    const ballast = exhaust(segment);
    assert.deepEqual(keysOf(segment.find('full', type)), upTo(count, long));
    const removed = family === 'adaptor' ? container.pop() : kind.keyOf(container.begin().value);
    if (family !== 'adaptor') kind.removeOne(container);
    kind.add(container, removed);
    assert.deepEqual(keysOf(container).sort(), upTo(count, long));
    segment.validate();
    segment.destroy('full');
    for (const offset of ballast) segment.deallocate(offset);
    assertOneFreeBlock(segment);
  });
}

for (const kind of [...ofFamilies('tree', 'flat'), containers.find(({ name }) => name === 'PriorityQueue')]) {
  const { name, of, keysOf, elementType } = kind;

  test(`${name} orders strings as strings, and refuses what has no order`, () => {
    for (const options of [undefined, ...spaces.map(([, optionsFor]) => optionsFor(elementType(t.string)))]) {
      const container = of(['24x', '3', '10', '\uffff', '😀'], options);
      for (const stranger of [5, NaN, {}, null, undefined]) assert.throws(() => kind.add(container, stranger), TypeError);
      assert.deepEqual(keysOf(container), ['10', '24x', '3', '😀', '\uffff']);
    }
    for (const options of [undefined, onHeap(elementType(t.f64))]) {
      for (const keys of [[NaN], [1, NaN], ['a', 1], [{}], [1, 1n]]) assert.throws(() => of(keys, options), TypeError);
      assert.throws(() => kind.add(of([], options), NaN), TypeError);
    }
  });

  test(`${name} shows the fix for a comparator that returns a boolean or NaN`, () => {
    // NaN for a lone element is no fault of the comparator's: a subtraction gives it for an infinity.
    for (const [compare, before] of [[(a, b) => a < b, []], [() => NaN, [0]]]) {
      assert.throws(() => kind.add(of(before, { compare }), 1), { name: 'TypeError', message: /a - b/ });
      for (const keys of [[1], [1, 2]]) assert.throws(() => of([...before, ...keys], { compare }), { name: 'TypeError', message: /a - b/ });
    }
  });
}

for (const { name, of, elementOf, elementType } of [...ofFamilies('tree', 'hash'), containers.find((kind) => kind.name === 'List')]) {
  underEveryAllocator(`the iterators of ${name} survive the erasure of their neighbours`, elementType(t.string), (options) => {
    const container = of(upTo(140, word), options);
    const held = new Map();
    for (const position = container.begin(); !position.equals(container.end()); position.next()) held.set(held.size, position.clone());
    for (const doomed of [64, 63, 0, 139]) {
      container.erase(held.get(doomed));
      assert.throws(() => held.get(doomed).value, InvalidIteratorError);
      held.delete(doomed);
      assert.deepEqual([...held.values()].map(({ value }) => value), [...held.keys()].map((i) => elementOf(word(i))));
    }
    container.dispose();
  });
}

test.run();
