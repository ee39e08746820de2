import { expectAssignable, expectError, expectNotAssignable, expectType } from 'tsd';
import {
  accumulate, copy, Deque, fill, find, FlatMap, ForwardList, HashMap, HashSet, List, PriorityQueue, Queue, reverse, sort, StdAllocator,
  TreeMap, TreeMultiMap, TreeSet, Vector, type Const,
} from 'stowage';
import * as t from 'stowage/types';

const vector = new Vector([1, 2]);
const fixed: Const<Vector<number>> = vector;
const prices: Const<TreeMap<string, number>> = new TreeMap([['tea', 2]]);
const list: Const<List<number>> = new List([1]);

expectAssignable<Const<Deque<number>>>(new Deque([1]));
expectAssignable<Const<TreeSet<number>>>(new TreeSet([1]));
expectAssignable<Const<TreeMultiMap<number, string>>>(new TreeMultiMap([[1, 'a']]));
expectAssignable<Const<FlatMap<number, string>>>(new FlatMap([[1, 'a']]));
expectAssignable<Const<HashMap<number, string>>>(new HashMap([[1, 'a']]));
expectAssignable<Const<HashSet<number>>>(new HashSet([1]));
expectAssignable<Const<Queue<number>>>(new Queue([1]));
expectNotAssignable<Vector<number>>(fixed);

// Reading.
expectType<number>(fixed.get(0));
expectType<number[]>([...fixed]);
expectType<number[]>(fixed.toArray());
expectType<number>(accumulate(fixed, 0));
expectType<number>(find(fixed, 1).value);
expectType<number | undefined>(prices.get('tea'));
expectType<number>(prices.find('tea').next().prev().mapped);
expectType<string[]>([...prices.keys()]);
for (const [name] of prices.range('a', 'z')) expectType<string>(name);
for (const at = list.begin(); !at.equals(list.end()); at.next()) expectType<number>(at.value);
fixed.clone().pushBack(3);
copy(fixed, vector.begin());

// Changing.
expectError(fixed.pushBack(3));
expectError(fixed.set(0, 3));
expectError(fixed.clear());
expectError(fixed.dispose());
expectError(fixed.data());
expectError(vector.swap(fixed));
expectError((fixed.begin().value = 3));
expectError((fixed.begin().next().clone().value = 3));
expectError((fixed.rbegin().base().value = 3));
expectError(fixed.begin().set(0, 3));
expectError(fixed.forEach((_element, _index, container) => container.clear()));
expectError(sort(fixed));
expectError(reverse(list));
expectError(copy(vector, fixed.begin()));
expectError(prices.set('oat', 1));
expectError(prices.delete('tea'));
expectError(prices.popFront());
expectError((prices.find('tea').mapped = 3));
expectError((prices.equalRange('tea')[0].mapped = 3));
expectError((prices.range('a', 'z').begin().mapped = 3));
expectError((new PriorityQueue([1]) as Const<PriorityQueue<number>>).pop());

// Nested containers.
const owners = new Vector({ allocator: new StdAllocator(t.struct({ pets: t.vector(t.string) })) });
const sameOwners: Const<typeof owners> = owners;
expectType<string>(sameOwners.get(0).pets.get(0));
expectError(sameOwners.get(0).pets.pushBack('cat'));
expectError(sameOwners.begin().value.pets.clear());
for (const owner of sameOwners) expectError(owner.pets.clear());

// The const iterators of a container that can be changed.
expectType<number>(vector.cbegin().value);
expectType<number>(vector.crbegin().base().value);
expectType<number>(accumulate(vector.cbegin(), vector.cend(), 0));
expectType<boolean>(vector.cbegin().equals(vector.end()));
expectError(vector.erase(vector.cbegin()));
expectError((vector.cbegin().value = 3));
expectError((vector.crbegin().value = 3));
expectError(fill(vector.cbegin(), vector.cend(), 0));
expectError((new TreeMap([[1, 1]]).cbegin().mapped = 3));

const stops = new ForwardList(['Oslo']);
expectType<string>(stops.insertAfter(stops.beforeBegin(), 'Bonn').value);
expectError(stops.begin().prev());
expectError(stops.eraseAfter(new List(['Oslo']).begin()));
expectError((stops as Const<ForwardList<string>>).beforeBegin().next().value = 'Rome');
