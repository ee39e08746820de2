// The tests of deep equality, for any tool. `tool.equalities` holds its assertions, each of which throws unless two values are equal.
// A tool that `iterates` walks two iterables in step before it looks at their properties. It can be told to ignore their order
// only in a way that ignores repetitions too, so there the order of a hash multi container and of a heap counts.
const { isDeepStrictEqual } = require('node:util');

const SEQUENCE = { add: 'pushBack', ordered: true };
const SET = { add: 'insert' };
const MAP = { add: 'insert', entries: true };

const CONTAINERS = {
  Vector: SEQUENCE, Deque: SEQUENCE, List: SEQUENCE,
  ForwardList: { add: 'pushFront', ordered: true, backwards: true },
  RingBuffer: { ...SEQUENCE, options: { capacity: 128 } },
  Stack: { add: 'push', ordered: true }, Queue: { add: 'push', ordered: true }, PriorityQueue: { add: 'push' },
  PriorityMap: { add: 'set', entries: true, spread: true },
  TreeSet: SET, TreeMultiSet: SET, FlatSet: SET, FlatMultiSet: SET, HashSet: SET, HashMultiSet: SET,
  TreeMap: MAP, TreeMultiMap: MAP, FlatMap: MAP, FlatMultiMap: MAP, HashMap: MAP, HashMultiMap: MAP,
};

module.exports = function testEquality(stowage, t, { test, equalities, showsDiffs, iterates }) {
  function check(pairs, expected) {
    for (const [title, [a, b]] of Object.entries(pairs)) {
      for (const [name, assertEqual] of Object.entries(equalities)) {
        const verdicts = [failureOf(assertEqual, a, b), failureOf(assertEqual, b, a)];
        if (verdicts.some((failure) => (failure === undefined) !== expected)) throw new Error(`${name} is wrong about ${title}. ${verdicts[0] ?? ''}`);
      }
    }
  }

  for (const [name, { add, ordered, entries, backwards, spread, options }] of Object.entries(CONTAINERS)) {
    const itemsOf = (numbers) => numbers.map((number) => (entries ? [number, number + 1] : number));
    const make = (numbers, more) => new stowage[name](itemsOf(numbers), { ...options, ...more });
    const NUMBERS = [71, 3015, 42, 9, 608, 1, 2];

    test(`${name}s with equal elements are equal, whatever their history`, () => {
      const unordered = !ordered && !(iterates && /HashMulti|PriorityQueue/.test(name));
      const refilled = make(Array.from({ length: 100 }, (_, i) => i));
      refilled.clear();
      for (const item of itemsOf(backwards ? NUMBERS.toReversed() : NUMBERS)) refilled[add](...(spread ? item : [item]));
      // A heap that is built at once is laid out otherwise than one that is pushed.
      const twin = name === 'PriorityQueue' && iterates ? make(NUMBERS) : refilled;
      const type = entries ? t.tuple(t.i32, t.i32) : t.i32;
      const allocator = new stowage.SegmentAllocator(stowage.Segment.heap({ size: 1 << 18 }), type);
      check({
        'empty ones': [make([]), make([])],
        'a refilled one': [make(NUMBERS), twin],
        'a typed one': [make(NUMBERS), make(NUMBERS, { allocator: new stowage.StdAllocator(type) })],
        'one in a segment': [make(NUMBERS), make(NUMBERS, { allocator })],
        'nested ones': [{ held: [make(NUMBERS)] }, { held: [twin] }],
        ...(unordered && { 'another order of insertion': [make(NUMBERS), make(NUMBERS.toReversed())] }),
      }, true);
    });

    test(`${name}s with other elements are not equal`, () => check({
      'an empty one': [make([]), make([0])],
      'another element': [make(NUMBERS), make(NUMBERS.with(2, 43))],
      'one more element': [make(NUMBERS), make([...NUMBERS, 5000])],
      'nested ones': [{ held: [make([1])] }, { held: [make([2])] }],
      ...(ordered && { 'another order': [make([1, 2]), make([2, 1])] }),
      ...(entries && { 'another value': [new stowage[name]([[1, 2]]), new stowage[name]([[1, 3]])] }),
      ...(/Multi|PriorityQueue/.test(name) && { 'other repetitions': [make([1, 1, 2]), make([1, 2, 2])] }),
    }, false));

    test(`a failure shows the elements of ${name}s`, () => {
      for (const assertion of showsDiffs) {
        const message = failureOf(equalities[assertion], make([71, 3015]), make([71, 3017]));
        if (!/3015/.test(message) || !/3017/.test(message)) throw new Error(`${assertion} shows no elements: ${message}`);
      }
    });
  }

  test('BitSets are equal if their sizes and their bits are', () => {
    const bits = (size, ...indices) => {
      const set = new stowage.BitSet({ size });
      for (const index of indices) set.set(index, true);
      return set;
    };
    const shrunk = bits(100, 3, 60);
    shrunk.resize(40);
    check({ 'a shrunk one': [bits(40, 3), shrunk] }, true);
    check({ 'another bit': [bits(40, 3), bits(40, 4)], 'another size': [bits(40, 3), bits(41, 3)] }, false);
  });

  test('elements are compared deeply', () => {
    const { Deque, HashMap, HashSet, PriorityQueue, TreeMap, Vector } = stowage;
    const heapOf = (...ids) => new PriorityQueue(ids.map((id) => ({ id })), { compare: () => 0 });
    const pairsWith = (id) => ({
      objects: [new Vector([{ id: 1 }]), new Vector([{ id }])],
      containers: [new TreeMap([['a', new Deque([1])]]), new TreeMap([['a', new Deque([id])]])],
      'objects in a hash set': [new HashSet([{ id: 1 }, { id: 5 }]), new HashSet([{ id: 5 }, { id }])],
      'values in a hash map': [new HashMap([['a', [1]], ['b', [5]]]), new HashMap([['b', [5]], ['a', [id]]])],
      'ties in a heap': [heapOf(1, 5), iterates ? heapOf(id, 5) : heapOf(5, id)],
    });
    check(pairsWith(1), true);
    check(pairsWith(2), false);
  });
};

/** The equality tester of docs/recipes.md, with which no order counts that should not. */
module.exports.ignoringOrder = ({ HashMultiMap, HashMultiSet, PriorityQueue }) => (a, b) => (
  [HashMultiMap, HashMultiSet, PriorityQueue].some((Class) => a instanceof Class && b instanceof Class) ? isDeepStrictEqual(a, b) : undefined
);

function failureOf(assertEqual, a, b) {
  try {
    assertEqual(a, b);
  } catch (error) {
    // Any other error is a fault, and not a verdict.
    if (error.name !== 'AssertionError' && !error.matcherResult) throw error;
    return `${error.message}\n${error.diff ?? ''}`;
  }
  return undefined;
}
