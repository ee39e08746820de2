import { expectAssignable, expectError, expectType } from 'tsd';
import { Segment, toPlain, sort, type FixedArray, type Mutex, type ObjectInfo, type Ref, type TreeMap, type Vector } from 'stowage';
import * as t from 'stowage/types';

const segment = Segment.heap({ size: 1 << 16 });
const Prices = t.treeMap(t.string, t.f64);

expectType<TreeMap<string, number>>(segment.construct('prices', Prices, new Map([['tea', 2.5]])));
expectType<TreeMap<string, number> | undefined>(segment.find('prices', Prices));
expectType<TreeMap<string, number>>(segment.findOrConstructUnique(t.alias('Prices', Prices)));
expectError(segment.construct('prices', Prices, [['tea', 'dear']]));
expectError(segment.find('prices'));

expectType<Ref<number>>(segment.findOrConstruct('count', t.u32, 1));
expectType<Ref<boolean>>(segment.constructUnique(t.bool));
expectType<Ref<string | undefined> | undefined>(segment.findUnique(t.optional(t.string)));
expectType<Ref<unknown>>(segment.constructAnonymous(t.json()));
expectType<Ref<string>>(segment.constructAnonymous(t.flyweight(t.string), 'word'));
expectAssignable<Mutex>(segment.construct('lock', t.mutex));
expectError(segment.construct('count', t.u32, 1n));
expectError((segment.constructAnonymous(t.u32).value = 'one'));

const Town = t.alias('Town', t.struct({ name: t.string, roads: t.vector(t.pointer('Town')) }));
const town = segment.constructAnonymous(Town, { name: 'Ayr', roads: [null] });
town.value = { name: 'Bude', roads: new Set([segment.handleOf(town)]) };
expectAssignable<Vector<number | null>>(segment.fromHandle(segment.handleOf(town), Town).value.roads);
expectError(town.value.roads.pushBack(town));
expectError(segment.handleOf('town'));

const row = segment.construct('row', t.array(t.f64), new Float64Array(3));
expectType<FixedArray<number>>(row);
sort(row);
expectError(row.pushBack(1));

expectType<boolean[]>([segment.destroy('row'), segment.destroy(row), segment.destroy(7), segment.destroy(Prices)]);
expectType<ObjectInfo[]>(segment.objects());

// Records: patches, plain copies, migrations and batches.
const Item = t.struct({ name: t.string, stock: t.u8, log: t.vector(t.date), kinds: t.treeSet(t.enum(['a', 'b'])) });
const Items = t.treeMap(t.string, Item);
type PlainItem = { name: string; stock: number; log: Date[]; kinds: Set<'a' | 'b'> };
const item = segment.construct('item', Item);
const items = segment.construct('items', Items);
item.patch({ stock: 1, log: [new Date()] });
segment.construct('rows', t.deque(Item)).patch(0, { name: 'tea' });
expectType<boolean>(items.patch('tea', { kinds: ['a'] }));
expectError(items.patch('tea', { kinds: ['c'] }));
expectError(item.patch({ stock: '1' }));
expectError(item.patch({ price: 1 }));
expectError(segment.construct('numbers', t.vector(t.u8)).patch(0, {}));
expectType<PlainItem>(toPlain(item));
expectType<Map<string, PlainItem>>(toPlain(items));
expectType<[number, string[]][]>(toPlain(segment.construct('multi', t.flatMultiMap(t.u8, t.array(t.string)))));
for (const batch of segment.readInBatches(items, { size: 10 })) expectType<[string, PlainItem][]>(batch);
expectType<number | undefined>(segment.migrate('items', Items, t.hashMap(t.string, t.u32), ([key, { stock }]) => [key, stock]).get('tea'));
expectType<string>(segment.migrate('item', Item, t.string, ({ name }) => name).value);
segment.migrate('rows', t.deque(Item), t.vector(t.struct({ log: t.list(t.date) })), ({ log }) => ({ log: [...log] }));
segment.migrate('items', Items, t.treeMap(t.string, t.struct({ log: t.list(t.date) })), ([key, { log }]) => [key, { log: [...log] }]);
expectError(segment.migrate('items', Items, t.hashMap(t.string, t.u32), ([key, { name }]) => [key, name]));
