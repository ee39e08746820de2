// The places where a model's whole numbers can be put for an algorithm to work on.
import { begin, Deque, end, FlatMultiSet, List, rbegin, rend, subrange, TreeMultiSet, Vector } from 'stowage';
import * as t from 'stowage/types';
import { OwnBidirectional, OwnForward, OwnInput, OwnRandomAccess, ownRange } from '../../iterators/own-iterators.js';
import { allocatorKinds, isModelled } from '../../support/allocators.js';

export const [INPUT, FORWARD, BIDIRECTIONAL, RANDOM_ACCESS] = [0, 1, 2, 3];

// A coding turns whole numbers into elements with the same order and equality, and back.
const numbers = (type) => ({ type, encode: (n) => n, decode: (n) => n, numeric: true });
const ANY = numbers(t.any());
const BIGINTS = { type: t.i64, encode: BigInt, decode: Number, numeric: true };
const STRINGS = { type: t.string, encode: (n) => String(n + 2e6), decode: (text) => text - 2e6 };
const DATES = { type: t.date, encode: (n) => new Date(n), decode: Number };
const TUPLES = { type: t.tuple(t.string, t.i32), encode: (n) => ['n', n], decode: (pair) => pair[1] };

/** `hold(elements, allocatorFor)` gives `{ range, read() }`, and a `container` if there is one to dispose of. */
function host(name, category, coding, hold, more) {
  return { name, category, coding, hold, writable: true, placement: allocatorKinds[0], ...more };
}

const readOnly = { writable: false };
const thorough = { thorough: true };
const direct = (range) => ({ range, read: () => [...range] });
const own = (Iterator) => (elements) => ({ range: ownRange(Iterator, elements), read: () => elements });

function contained(name, category, coding, placement, create, more) {
  const hold = (elements, allocatorFor) => {
    const container = create(elements, { allocator: allocatorFor(coding.type) });
    return { ...direct(container), container };
  };
  return host(`${name} of ${coding.type}, ${placement.name}`, category, coding, hold, { placement, ...more });
}

function reversed(forward) {
  const hold = (elements, allocatorFor) => {
    const { range, read, container } = forward.hold(elements.toReversed(), allocatorFor);
    return { range: subrange(rbegin(range), rend(range)), read: () => read().toReversed(), container };
  };
  return { ...forward, name: `reversed ${forward.name}`, hold, thorough: false };
}

/** Half is pushed at the front, so that the elements do not lie side by side. */
function wrappedDeque(elements, options) {
  const half = elements.length >> 1;
  const deque = new Deque(elements.slice(half), options);
  for (let i = half - 1; i >= 0; i--) deque.pushFront(elements[i]);
  return deque;
}

const SEQUENCES = [
  ['Vector', RANDOM_ACCESS, (elements, options) => new Vector(elements, options)],
  ['Deque', RANDOM_ACCESS, wrappedDeque],
  ['List', BIDIRECTIONAL, (elements, options) => new List(elements, options)],
];
// Equal keys keep their insertion order, so under this comparator a multiset holds any sequence.
const asGiven = (Class) => (elements, options) => new Class(elements, { ...options, compare: () => 0 });

const [heap] = allocatorKinds;
const segment = allocatorKinds.find((kind) => kind.segment);
const PLACED_CODINGS = [[ANY, heap], [DATES, heap], [numbers(t.f64), segment], [BIGINTS, segment], [STRINGS, segment], [TUPLES, segment]];

const twoWay = [
  host('array', RANDOM_ACCESS, ANY, direct),
  host('array of strings', RANDOM_ACCESS, STRINGS, direct),
  host('Float64Array', RANDOM_ACCESS, ANY, (elements) => direct(Float64Array.of(0, ...elements).subarray(1)), thorough),
  host('Int32Array', RANDOM_ACCESS, ANY, (elements) => direct(Int32Array.from(elements))),
  host('BigInt64Array', RANDOM_ACCESS, BIGINTS, (elements) => direct(BigInt64Array.from(elements))),
  host('own bidirectional', BIDIRECTIONAL, ANY, own(OwnBidirectional), thorough),
  host('own random access', RANDOM_ACCESS, ANY, own(OwnRandomAccess), thorough),
  ...SEQUENCES.flatMap(([name, category, create]) =>
    PLACED_CODINGS.map(([coding, placement]) => contained(name, category, coding, placement, create))),
  contained('TreeMultiSet', BIDIRECTIONAL, ANY, heap, asGiven(TreeMultiSet), readOnly),
  contained('TreeMultiSet', BIDIRECTIONAL, STRINGS, segment, asGiven(TreeMultiSet), readOnly),
  contained('FlatMultiSet', RANDOM_ACCESS, numbers(t.f64), segment, asGiven(FlatMultiSet), readOnly),
  contained('FlatMultiSet', RANDOM_ACCESS, TUPLES, heap, asGiven(FlatMultiSet), readOnly),
];

export const hosts = [
  ...twoWay,
  ...twoWay.map(reversed),
  host('own input', INPUT, ANY, own(OwnInput), { ...readOnly, ...thorough }),
  host('own forward', FORWARD, ANY, own(OwnForward), thorough),
  host('a one-shot iterable', FORWARD, ANY, (elements) => ({ range: elements.values(), read: () => elements }), readOnly),
  host('subrange of an array', RANDOM_ACCESS, ANY, (array) => ({ range: subrange(begin(array), end(array)), read: () => array })),
  ...allocatorKinds.slice(1).map((placement, i) => {
    const [name, category, create] = SEQUENCES[i % SEQUENCES.length];
    return contained(name, category, i % 2 ? STRINGS : numbers(t.i32), placement, create);
  }),
].filter(({ placement }) => isModelled(placement));
