import { expectAssignable, expectError, expectType } from 'tsd';
import * as s from 'stowage';
import * as t from 'stowage/types';

declare const vector: s.Vector<number>;
declare const list: s.List<string>;
declare const set: s.TreeSet<number>;
declare const flat: s.FlatSet<number>;
declare const hashed: s.HashSet<number>;
declare const map: s.TreeMap<string, number>;
declare const numbers: number[];
declare const frozen: readonly number[];
declare const doubles: Float64Array;
declare const people: { name: string; age: number }[];
declare const forward: s.ForwardIterator<number>;
declare const jumping: s.RandomAccessIterator<Date>;

// Too weak an iterator, or one that cannot write, does not compile.
expectError(s.sort(list));
expectError(s.sort(list.begin(), list.end()));
expectError(s.sort(flat));
expectError(s.sort(flat.begin(), flat.end()));
expectError(s.sort(frozen));
expectError(s.sort(new Set([1])));
expectError(s.stableSort(set));
expectError(s.nthElement(list, 1));
expectError(s.partialSort(list, 1));
expectError(s.shuffle(list));
expectError(s.makeHeap(list));
expectError(s.isHeap(set));
expectError(s.reverse(set));
expectError(s.reverse(forward, forward));
expectError(s.reverseCopy(hashed, numbers));
expectError(s.nextPermutation(forward, forward));
expectError(s.fill(set, 1));
expectError(s.unique(set.rbegin(), set.rend()));
expectError(s.copy(numbers, set));
expectError(s.copy(numbers, set.begin()));
expectError(s.copy(numbers, frozen));
expectError(s.prev(hashed.begin()));
expectError(s.rbegin(hashed));
expectError(s.frontInserter(vector));
expectError(s.backInserter(set));

// Nor do elements of another type.
expectError(s.find(vector, 'a'));
expectError(s.count(list, 1));
expectError(s.fill(doubles, 1n));
expectError(s.copy(list, vector));
expectError(s.copy(list, s.backInserter(numbers)));
expectError(s.transform(vector, vector, (n) => `${n}`));
expectError(s.sort(vector, (a, b) => a < b));
expectError(s.unique(vector, (a, b) => a - b));
expectError(s.accumulate(vector, ''));
expectError(s.swapRanges(vector, list));

// Callbacks know the element type, in both forms.
s.sort(people, (a, b) => (expectType<number>(a.age), a.age - b.age));
s.sort(vector.rbegin(), vector.rend(), (a) => (expectType<number>(a), 0));
s.sort(jumping, jumping, (a) => (expectType<Date>(a), 0));
s.sort(doubles, s.descending);
s.forEach(map, ([key, value]) => (expectType<string>(key), expectType<number>(value)));
s.countIf(new Set(['a']), (text) => expectType<string>(text));
s.removeIf(list, (text) => expectType<string>(text));
s.copyIf(frozen, s.backInserter(vector), (n) => expectType<number>(n));
s.transform(list, vector, s.backInserter(numbers), (text, n) => (expectType<string>(text), expectType<number>(n), n));
s.lowerBound(people, 30, (person, age) => (expectType<number>(age), person.age - age));
s.setUnion(set, flat, s.inserter(hashed), (a) => (expectType<number>(a), 0));
s.partialSum(numbers, doubles, (a, b) => (expectType<number>(a), a * b));
s.copy(list, s.inserter(list, list.begin()));
s.copy([['a', 1] as const], s.inserter(map));

// Results keep the iterator's own type.
expectType<s.SequenceIterator<number>>(s.find(vector, 1));
expectType<s.SequenceIterator<number>>(s.unique(numbers));
expectType<s.SequenceIterator<number>>(s.copy(set, doubles));
expectType<s.ListIterator<string>>(s.rotate(list, 1));
expectType<s.ListIterator<string>>(s.next(list.begin()));
expectType<s.ListIterator<string>>(s.find(list.rbegin(), list.rend(), 'a').base());
expectType<string>(s.maxElement(map).key);
expectType<number>(s.minElement(frozen).value);
expectType<string>(s.findIf(new Set(['a']), Boolean).value);
expectType<[s.SequenceIterator<number>, s.ListIterator<string>]>(s.mismatch(vector, list, (n, text) => `${n}` === text));
expectType<[s.ForwardIterator<number>, s.ForwardIterator<number>]>(s.equalRange(forward, forward, 1));
expectType<number>(s.accumulate(doubles, 0));
expectType<bigint>(s.reduce(new BigInt64Array(1)));
expectType<string>(s.accumulate(people, '', (names, person) => names + person.name));
expectType<number>(s.transformReduce(people, 0, (a, b) => a + b, (person) => person.age));
expectType<number>(s.innerProduct(vector, doubles, 0));
expectType<number>(s.clamp(5, 1, 3));
expectType<number[]>([...s.subrange(s.rbegin(doubles), s.rend(doubles))]);

// The containers' iterators belong to the exported categories.
expectAssignable<s.RandomAccessIterator<number>>(vector.rbegin());
expectAssignable<s.BidirectionalIterator<string>>(list.begin());
expectAssignable<s.ForwardIterator<number>>(hashed.begin());
expectAssignable<s.OutputIterator<number>>(vector.begin());

// A nested container is written as any iterable.
const rows = new s.Vector({ allocator: new s.StdAllocator(t.vector(t.f64)) });
s.fill(rows, [1, 2]);
s.copy([[1]], s.backInserter(rows));
s.sort(rows, (a, b) => a.size - b.size);

// The algorithms of C++23.
expectType<boolean>(s.contains(vector, 1));
expectError(s.contains(vector, 'one'));
expectType<boolean>(s.containsSubrange(list, ['a']));
expectType<boolean>(s.startsWith(people, list, (person, name) => person.name === name));
expectType<boolean>(s.endsWith(forward, forward, set.begin(), set.end()));
expectType<s.ListIterator<string>>(s.findLast(list, 'a'));
expectError(s.findLast(list, 1));
expectType<s.SequenceIterator<number>>(s.findLastIf(numbers, (n) => n > 1));
expectType<s.ForwardIterator<number>>(s.findLastIfNot(forward, forward, (n) => n > 1));
expectType<number>(s.foldLeft(list, 0, (total, word) => total + word.length));
expectType<number>(s.foldRight(list, 0, (word, total) => total + word.length));
expectError(s.foldLeft(numbers, 0));
expectError(s.foldRight(hashed, 0, (n: number, total: number) => total + n));

// `by` learns its element type from where it is used, and `byValue` leaves the key type alone.
s.sort(people, s.by((person) => person.age, s.descending));
expectType<s.Comparator<string>>(s.by((word: string) => word.length));
expectError(s.by((word: string) => word.length, (a: string, b: string) => a.localeCompare(b)));
expectType<number[][]>(new s.HashSet([[1, 2]], s.byValue).toArray());
expectType<string | undefined>(new s.HashMap<Date, string>(s.byValue).get(new Date()));
