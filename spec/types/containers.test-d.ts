import { expectAssignable, expectError, expectNotAssignable, expectType } from 'tsd';
import {
  descending, Deque, FlatMap, FlatMultiMap, FlatMultiSet, FlatSet, HashMap, HashMultiMap, HashMultiSet, HashSet, List, PriorityQueue,
  Queue, Stack, StdAllocator, TrackingAllocator, TreeMap, TreeMultiMap, TreeMultiSet, TreeSet, Vector,
  type BidirectionalIterator, type Container, type Entry, type ForwardIterator, type RandomAccessIterator,
} from 'stowage';
import * as std from 'stowage/std';
import * as t from 'stowage/types';

const numbers = [1, 2];
const pairs: [string, number][] = [['a', 1]];
const dates = { allocator: new StdAllocator(t.date) };
const dated = { allocator: new StdAllocator(t.tuple(t.date, t.u64)) };

// The element type comes from the items…
expectType<Deque<number>>(new Deque(numbers));
expectType<List<number>>(new List(new Set(numbers)));
expectType<Stack<number>>(new Stack(numbers, { container: List }));
expectType<Queue<number>>(new Queue(numbers.values()));
expectType<PriorityQueue<number>>(new PriorityQueue(numbers, { compare: (a, b) => a - b }));
expectType<TreeSet<number>>(new TreeSet(numbers, { compare: descending }));
expectType<TreeMultiSet<number>>(new TreeMultiSet(new Vector(numbers)));
expectType<FlatSet<string>>(new FlatSet('abc'));
expectType<FlatMultiSet<number>>(new FlatMultiSet(new Float64Array()));
expectType<HashSet<{ id: number }>>(new HashSet([{ id: 1 }], { hash: ({ id }) => id, equals: (a, b) => a.id === b.id }));
expectType<TreeMultiMap<string, number>>(new TreeMultiMap(pairs));
expectType<FlatMap<string, number>>(new FlatMap(new Map(pairs)));
expectType<FlatMultiMap<string, number>>(new FlatMultiMap(new TreeMap(pairs)));
expectType<HashMap<string, number>>(new HashMap([['a', 1]]));
expectType<TreeMap<string, number>>(new std.map(pairs));

// …or from the allocator, the comparator or the sequence…
expectType<Date | undefined>(new Deque(dates).popFront());
expectType<Date>(new List(dates).begin().value);
expectType<Date | undefined>(new Stack(dates).top());
expectType<Date | undefined>(new Queue([new Date()], dates).front());
expectType<Date | undefined>(new PriorityQueue({ ...dates, compare: (a, b) => a.getTime() - b.getTime() }).pop());
expectType<Date[]>(new TreeSet(dates).toArray());
expectType<Date[]>([...new FlatMultiSet(dates)]);
expectType<Date[]>([...new HashSet([], dates).keys()]);
expectType<bigint>(new TreeMultiMap(dated).rbegin().mapped);
expectType<Date>(new FlatMap(dated).nth(0).key);
expectType<bigint | undefined>(new HashMap(dated).get(new Date()));
expectType<TreeSet<string>>(new TreeSet({ compare: (a: string, b: string) => a.localeCompare(b) }));
expectType<number | undefined>(new Queue({ container: new List(numbers) }).pop());
expectType<TrackingAllocator<Date>>(new List(dates).clone({ allocator: new TrackingAllocator(dates.allocator) }).allocator);

// …and is otherwise unknown, never any.
expectType<unknown>(new Deque().front());
expectType<unknown>(new List().begin().value);
expectType<unknown>(new PriorityQueue().top());
expectType<unknown[]>(new FlatSet().toArray());
expectType<unknown>(new HashMap().get(1));
expectType<unknown>(new TreeMultiMap().begin().key);
for (const entry of new HashMap(pairs)) expectType<string>(entry[0]);
for (const [key, value] of new FlatMap(pairs).range('a', 'b')) expectType<[string, number]>([key, value]);
new TreeMap(pairs).forEach((value, key, map) => expectType<[number, string, TreeMap<string, number>]>([value, key, map]));
new HashMap(pairs).eraseIf((entry) => expectType<Entry<string, number>>(entry));

// A unique container and a multi container answer differently.
expectType<boolean>(new FlatSet(numbers).insert(1)[1]);
expectType<number>(new FlatMultiSet(numbers).insert(1).value);
expectType<boolean>(new HashMap(pairs).delete('a'));
expectType<number>(new TreeMultiMap(pairs).delete('a'));
expectType<number>(new HashMultiSet(numbers).insert(1).value);
expectType<number>(new HashMultiMap(pairs).delete('a'));
expectType<bigint[]>(new HashMultiMap(dated).getAll(new Date()));
expectType<string>(new HashMultiMap(pairs).equalRange('a')[0].key);
expectType<Entry<string, number> | undefined>(new HashMap(pairs).popFront());
expectType<number | undefined>(new HashSet(numbers).find(1).peek());
expectType<boolean>(new HashSet(numbers).moveToBack(1));
expectError(new HashMultiSet(numbers).moveToBack(1));
expectError(new HashMultiMap(pairs).swap(new HashMap(pairs)));

// Ordered containers scan, pop and look below a key.
expectType<Entry<string, number> | undefined>(new TreeMap(pairs).lower('a').peek());
expectType<boolean>(new TreeSet(numbers).floor(1).atEnd);
expectType<Entry<string, number> | undefined>(new TreeMap(pairs).popFront());
expectType<number | undefined>(new FlatSet(numbers).popBack());
expectType<number[]>(new TreeMultiMap(pairs).getAll('a'));
expectType<Entry<string, number>[]>([...new TreeMap(pairs).scan({ prefix: 'a', lt: 'b', reverse: true, limit: 2 })]);
new TreeSet<[string, number]>(pairs).scan({ prefix: ['a'] });
expectError(new TreeSet<[string, number]>(pairs).scan({ prefix: [1] }));
expectError(new TreeSet(numbers).scan({ prefix: 1 }));
expectError(new FlatSet(numbers).scan({ gt: 'a' }));
expectError(new TreeMap(pairs).getAll('a'));

// They are read wherever the built-in collections are.
expectAssignable<ReadonlyMap<string, number>>(new TreeMap(pairs));
expectAssignable<ReadonlyMap<string, number>>(new FlatMap(pairs));
expectAssignable<ReadonlyMap<string, number>>(new HashMap(pairs));
expectAssignable<ReadonlySet<number>>(new TreeSet(numbers));
expectAssignable<ReadonlySet<number>>(new FlatSet(numbers));
expectAssignable<ReadonlySet<number>>(new HashSet(numbers));
expectType<Map<string, number>>(new Map(new HashMap(pairs)));
expectAssignable<Container<number>[]>([new Vector(numbers), new Stack(numbers), new HashSet(numbers)]);
expectAssignable<Disposable>(new Queue());

// A container with a particular allocator passes for one with any.
expectAssignable<List<Date>>(new List(dates));
expectAssignable<PriorityQueue<Date>>(new PriorityQueue(dates));
expectAssignable<HashMap<Date, bigint>>(new HashMap(dated));
new List<Date>().splice(new List<Date>().end(), new List(dates));
new TreeMap(pairs).merge(new HashMap(pairs));

expectAssignable<RandomAccessIterator<number>>(new Deque(numbers).rbegin());
expectAssignable<RandomAccessIterator<number>>(new FlatSet(numbers).begin());
expectAssignable<BidirectionalIterator<number>>(new List(numbers).rbegin());
expectAssignable<ForwardIterator<number>>(new HashSet(numbers).begin());
expectNotAssignable<RandomAccessIterator<number>>(new TreeSet(numbers).begin());
expectNotAssignable<BidirectionalIterator<number>>(new HashSet(numbers).begin());

// Misuses.
expectError(new Deque(numbers).pushFront('a'));
expectError(new List(numbers).get(0));
expectError(new List(numbers, dates));
expectError(new List(numbers).erase(new Vector(numbers).begin()));
expectError(new Vector(numbers).swap(new Vector(['a'])));
expectError(new Vector(numbers, { compare: descending }));
expectError((new Vector(numbers).size = 0));
expectError(new Stack(numbers).begin());
expectError(new Queue(numbers, { container: Vector }));
expectError(new PriorityQueue(numbers, { container: List }));
expectError(new TreeSet(numbers, (a: number, b: number) => a - b));
expectError(new TreeSet(numbers, { compare: (a, b) => a < b }));
expectError((new TreeSet(numbers).begin().value = 1));
expectError((new FlatSet(numbers).begin().value = 1));
expectError((new HashSet(numbers).begin().value = 1));
expectError((new FlatMap(pairs).begin().key = 'b'));
expectError((new FlatMap(pairs).begin().value[1] = 2));
expectError((new HashMap(pairs).begin().mapped = 'b'));
expectError(new TreeMultiMap(pairs).get('a'));
expectError(new HashMap(pairs).lowerBound('a'));
expectError(new HashMap(pairs).compare(new HashMap(pairs)));
expectError(new HashMap(numbers));
expectError(new HashSet(numbers, { compare: descending }));
expectError(new TreeMap(pairs).merge(new TreeSet(['a'])));
expectError(t.hashSet(t.u8, { compare: descending }));
expectError(new HashSet(numbers).erase(new TreeSet(numbers).begin()));
expectError(new HashMap(pairs).erase(new TreeMap(pairs).begin()));
expectError(new TreeSet(numbers).erase(new HashSet(numbers).begin()));

// A swap takes the same class, under any allocator.
const tracked = { allocator: new TrackingAllocator(new StdAllocator(t.f64)) };
new Vector(numbers, tracked).swap(new Vector(numbers));
new TreeSet(numbers).swap(new TreeSet(numbers, tracked));
expectError(new Vector(numbers).swap(new Deque(numbers)));
expectError(new Deque(numbers).swap(new List(numbers)));
expectError(new List(numbers).swap(new Vector(numbers)));
expectError(new Stack(numbers).swap(new Queue(numbers)));
expectError(new Stack(numbers).swap(new PriorityQueue(numbers)));
expectError(new Queue(numbers).swap(new Stack(numbers)));
expectError(new PriorityQueue(numbers).swap(new Stack(numbers)));
expectError(new TreeSet(numbers).swap(new TreeMultiSet(numbers)));
expectError(new TreeMultiSet(numbers).swap(new TreeSet(numbers)));
expectError(new FlatSet(numbers).swap(new FlatMultiSet(numbers)));
expectError(new FlatMultiSet(numbers).swap(new TreeMultiSet(numbers)));
expectError(new HashSet(numbers).swap(new TreeSet(numbers)));
expectError(new TreeMap(pairs).swap(new FlatMap(pairs)));
expectError(new TreeMultiMap(pairs).swap(new TreeMap(pairs)));
expectError(new FlatMap(pairs).swap(new HashMap(pairs)));
expectError(new FlatMultiMap(pairs).swap(new FlatMap(pairs)));
expectError(new HashMap(pairs).swap(new TreeMap(pairs)));

// A position is the base of a reverse iterator, not the iterator itself.
const row = new Vector(numbers);
const chain = new List(numbers);
row.insert(row.rbegin().base(), 3);
chain.splice(chain.rend().base(), chain, chain.rbegin().base().prev());
expectError(row.insert(row.rbegin(), 3));
expectError(row.insertRange(row.rend(), numbers));
expectError(chain.splice(chain.rbegin(), chain));
expectError(chain.splice(chain.end(), chain, chain.rbegin()));
expectError(chain.splice(chain.end(), chain, chain.begin(), chain.rend()));
