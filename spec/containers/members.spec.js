// Every container has the members that the manual lists, and they behave alike.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { DisposedError, InvalidIteratorError, Segment, StdAllocator, Vector } from 'stowage';
import * as t from 'stowage/types';
import { containers, onHeap, spaces, upTo, walk } from './support.js';

const test = suite('members');

const isKeyed = ({ family }) => !['sequence', 'adaptor'].includes(family);
const named = (...names) => ({ name }) => names.includes(name);
const MEMBERS = [
  [() => true, 'size empty maxSize clear assign swap clone equals toArray toJSON validate dispose allocator'],
  [({ family }) => family !== 'hash', 'compare'],
  [({ family }) => family !== 'adaptor', 'begin end forEach erase insert insertRange'],
  [({ family, name }) => family !== 'adaptor' || name === 'PriorityQueue', 'eraseIf'],
  [({ family }) => !['adaptor', 'hash'].includes(family), 'rbegin rend'],
  [({ family, name }) => family !== 'adaptor' || name === 'Queue', 'front back'],
  [({ family }) => family === 'sequence', 'pushBack resize'],
  [({ family }) => ['sequence', 'tree', 'flat'].includes(family), 'popBack'],
  [named('Vector', 'Deque'), 'at'],
  [named('Vector', 'Deque', 'TreeMap', 'FlatMap', 'HashMap'), 'get set'],
  [({ family, name }) => ['flat', 'hash', 'adaptor'].includes(family) || name === 'Vector' || name === 'Deque', 'shrinkToFit'],
  [({ family, name }) => ['flat', 'hash'].includes(family) || name === 'Vector', 'reserve'],
  [({ family, name }) => family === 'flat' || name === 'Vector', 'capacity'],
  [named('Vector'), 'data'],
  [named('Deque', 'List'), 'pushFront'],
  [(kind) => isKeyed(kind) || named('Deque', 'List')(kind), 'popFront'],
  [named('HashSet', 'HashMap'), 'moveToBack'],
  [({ multi, isMap }) => multi && isMap, 'getAll'],
  [named('List'), 'splice sort unique reverse remove'],
  [(kind) => isKeyed(kind) || kind.name === 'List', 'merge'],
  [isKeyed, 'find has count delete keys values entries'],
  [({ family }) => family === 'tree' || family === 'flat', 'lowerBound upperBound floor lower range scan rank nth'],
  [({ family, multi }) => family === 'tree' || family === 'flat' || multi, 'equalRange'],
  [named('TreeMap', 'FlatMap', 'HashMap'), 'getOrInsert getOrInsertComputed'],
  [named('TreeSet', 'FlatSet', 'HashSet'), 'add'],
  [({ family }) => family === 'adaptor', 'push pushRange pop'],
  [named('PriorityQueue'), 'pushPop'],
  [named('Stack', 'PriorityQueue'), 'top'],
];
const membersOf = (kind) => MEMBERS.filter(([applies]) => applies(kind)).flatMap(([, names]) => names.split(' '));

/** A call of each member that would be right on a container of 1, 2 and 3, prepared before that is disposed of. */
function callsOn(container, kind) {
  const position = container.begin?.();
  const other = kind.of([4]);
  const ignore = () => false;
  const sequence = kind.family === 'sequence';
  const special = {
    assign: [[]], pushRange: [[]], swap: [other], equals: [other], compare: [other], merge: [other], clone: [], sort: [], unique: [],
    scan: [], forEach: [ignore], eraseIf: [ignore], erase: [position], splice: [position, other], getOrInsertComputed: [1, ignore],
    insert: sequence ? [position, 1] : [kind.elementOf(1)], insertRange: sequence ? [position, []] : [[]],
  };
  const call = (member) => () => (typeof container[member] === 'function' ? container[member](...(special[member] ?? [1, 1])) : undefined);
  return {
    ...Object.fromEntries(membersOf(kind).filter((member) => !['dispose', 'allocator'].includes(member)).map((name) => [name, call(name)])),
    'for…of': () => [...container],
    'as an argument': () => other.swap(container),
    ...(position && { 'an iterator': () => position.value, 'a step': () => position.next() }),
  };
}

function assertAllRefused(calls) {
  for (const [member, call] of Object.entries(calls)) assert.throws(call, DisposedError, member);
}

for (const kind of containers) {
  const { name, Class, family, of, keysOf, elementOf, elementType } = kind;

  test(`${name} has the members of its family, and none of another's`, () => {
    const all = MEMBERS.flatMap(([, names]) => names.split(' '));
    const container = new Class();
    assert.deepEqual(all.filter((member) => member in container), membersOf(kind));
    assert.equal(String(container), `[object ${name}]`);
    assert.ok(container.maxSize() >= 2 ** 26 && container.maxSize() < 2 ** 31);
  });

  test(`${name} refuses every use after its end`, () => {
    for (const [, optionsFor] of spaces) {
      const container = of([1, 2, 3], optionsFor(elementType(t.f64)));
      const calls = callsOn(container, kind);
      container[Symbol.dispose]();
      container.dispose();
      assertAllRefused(calls);
    }
    const loose = of([1, 2, 3]);
    const looseCalls = callsOn(loose, kind);
    loose.dispose();
    assertAllRefused(looseCalls);
  });

  test(`a named or nested ${name} ends with its owner, also when its memory is used again`, () => {
    const segment = Segment.heap({ size: 1 << 16 });
    const type = kind.storedType(t.f64);
    const items = [1, 2, 3].map(elementOf);
    const parent = segment.construct('parent', t.vector(type), [items]);
    segment.construct('own', type, items);
    const calls = [parent.get(0), segment.find('own', type)].map((container) => callsOn(container, kind));
    assert.throws(() => parent.get(0).dispose(), TypeError);
    const popped = parent.popBack();
    segment.destroy('own');
    parent.pushBack(items);
    segment.construct('own', type, items);
    calls.forEach(assertAllRefused);
    assert.deepEqual([popped.constructor, popped.allocator.space.kind, keysOf(popped)], [Class, 'heap', [1, 2, 3]]);
  });

  test(`${name} is copied, compared, assigned and serialised`, () => {
    const original = of([1, 2, 3]);
    const copy = original.clone(onHeap(elementType(t.u8)));
    assert.ok(copy.equals(original) && original.equals(copy));
    assert.deepEqual(JSON.parse(JSON.stringify(copy)), original.toArray());
    kind.add(copy, 4);
    assert.ok(!copy.equals(original) && !original.equals(of([1, 2, 4])));
    if (family !== 'hash') assert.deepEqual([original.compare(copy), copy.compare(original), copy.compare(copy)], [-1, 1, 0]);
    copy.assign(copy);
    assert.throws(() => copy.assign([5, 300].map(elementOf)), RangeError);
    assert.throws(() => kind.add(copy, 4.5), RangeError);
    assert.deepEqual([keysOf(original), keysOf(copy)], [[1, 2, 3], [1, 2, 3, 4]]);
    assert.throws(() => copy.clone({ alocator: 1 }), new RegExp(`${name}\\.clone\\(`));
    assert.throws(() => copy.clone({ allocator: 1 }), /must be an allocator/);
    assert.equal(copy.clone({ allocator: undefined }).allocator, copy.allocator);
  });

  test(`a subclass of ${name} may take other arguments`, () => {
    class Counted extends Class {
      constructor(count) {
        super(upTo(count, elementOf));
      }
    }
    const counted = new Counted(2);
    assert.deepEqual(keysOf(counted.clone()), [0, 1]);
    counted.assign([elementOf(7)]);
    assert.deepEqual(keysOf(counted), [7]);
  });

  test(`nested containers that leave a ${name} for t.any outlive it`, () => {
    const bySize = { compare: (a, b) => a.size - b.size };
    const hashing = { hash: (key) => key.size, equals: (a, b) => a.equals(b) };
    const options = family === 'hash' ? hashing : isKeyed(kind) || name === 'PriorityQueue' ? bySize : {};
    const ways = [
      (source) => source.clone({ allocator: new StdAllocator() }),
      (source, target) => (target.swap(source), target),
      ...(membersOf(kind).includes('merge') ? [(source, target) => (target.merge(source), target)] : []),
    ];
    for (const move of ways) {
      const source = of([new Vector(['a'])], { ...options, ...onHeap(elementType(t.vector(t.string))) });
      const target = move(source, new Class(options));
      source.dispose();
      assert.equal(JSON.stringify(target), JSON.stringify([elementOf(['a'])]));
    }
  });

  if (family === 'adaptor') continue;

  test(`${name} checks its iterators`, () => {
    for (const [, optionsFor] of spaces) {
      const options = optionsFor(elementType(t.u8));
      const [mine, theirs] = [of([1, 2, 3], options), of([1, 2, 3], options)];
      const misuses = [
        () => mine.end().value,
        () => mine.end().next(),
        () => mine.erase(mine.end()),
        () => mine.erase(theirs.begin()),
        () => mine.erase(mine.begin(), theirs.end()),
        () => mine.erase(mine.end(), mine.begin()),
        () => mine.erase(0),
        () => mine.begin().equals(theirs.begin()),
        ...(family === 'hash' ? [] : [() => mine.begin().prev(), () => mine.rend().value, () => mine.erase(mine.rbegin(), mine.end())]),
      ];
      for (const misuse of misuses) assert.throws(misuse, InvalidIteratorError, String(misuse));
      if (isKeyed(kind)) assert.throws(() => (mine.begin().value = elementOf(9)), TypeError);
      assert.deepEqual(keysOf(mine), [1, 2, 3]);
    }
  });

  test(`forEach on ${name} is as on an array, a Set or a Map`, () => {
    const container = of([5, 6]);
    const calls = [];
    container.forEach(function (...args) {
      this.push(args);
    }, calls);
    assert.deepEqual(calls, [5, 6].map((key, index) => [key, isKeyed(kind) ? key : index, container]));
    for (const member of ['forEach', 'eraseIf']) assert.throws(() => container[member](), /must be a function/);
  });

  if (family === 'hash') continue;

  test(`${name} erases a range of reverse iterators`, () => {
    const container = of([1, 2, 3, 4, 5]);
    const next = container.erase(container.rbegin().next(), container.rend().prev());
    assert.deepEqual([keysOf(container), walk(next, container.rend())], [[1, 5], [elementOf(1)]]);
  });
}

test.run();
