import { expectAssignable, expectError, expectType } from 'tsd';
import { Segment, sort, type FixedArray, type Mutex, type ObjectInfo, type Ref, type TreeMap, type Vector } from 'stowage';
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
