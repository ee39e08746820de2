import { expectAssignable, expectError, expectType } from 'tsd';
import { PoolAllocator, Segment, StdAllocator, TreeMap, Vector, type Allocator, type Entry } from 'stowage';
import * as t from 'stowage/types';

const Point = t.struct({ x: t.f64, id: t.u64, label: t.optional(t.string) });
declare const point: t.Infer<typeof Point>;
expectType<{ readonly x: number; readonly id: bigint; readonly label?: string | undefined }>(point);
expectError((point.x = 1));

const Pair = t.tuple(t.string, t.date);
declare const pair: t.Infer<typeof Pair>;
expectType<readonly [string, Date]>(pair);
expectType<t.Type<{ a: number }>>(t.json<{ a: number }>());
expectType<t.Type<unknown>>(t.any());
expectError(t.struct({ x: 'f64' }));
expectError(t.tuple());

// The element type comes from the items or from the allocator.
expectType<number>(new Vector([1, 2]).get(0));
expectType<unknown>(new Vector().get(0));
expectType<bigint>(new Vector({ allocator: new StdAllocator(t.i64) }).get(0));
expectType<StdAllocator<number>>(new Vector([1], { allocator: new StdAllocator(t.u8) }).allocator);
expectType<number | undefined>(new TreeMap([['a', 1]]).get('a'));
expectType<Date | undefined>(new TreeMap({ allocator: new StdAllocator(Pair) }).get('a'));
expectAssignable<Allocator<Entry<string, Date>>>(new StdAllocator(Pair));
expectError(new Vector(['a'], { allocator: new StdAllocator(t.f64) }));
expectError(new TreeMap({ allocator: new StdAllocator(t.f64) }));
expectError(new Vector(5));

// A nested container reads as a handle, and takes any iterable.
const groups = new TreeMap([['a', [{ x: 1, id: 1n }]]], { allocator: new StdAllocator(t.tuple(t.string, t.vector(Point))) });
expectAssignable<Vector<typeof point> | undefined>(groups.get('a'));
groups.set('b', new Set([point]));
groups.getOrInsert('c', []).pushBack({ x: 1, id: 2n });
expectError(groups.set('b', [1]));

const rows = new Vector({ allocator: new StdAllocator(t.struct({ tags: t.treeSet(t.string) })) });
rows.pushBack({ tags: ['a'] });
expectType<boolean>(rows.get(0).tags.has('a'));

// The inferred type of a container takes it wherever it lives.
const Prices = t.treeMap(t.string, t.f64);
declare const prices: t.Infer<typeof Prices>;
expectType<TreeMap<string, number>>(prices);
expectAssignable<t.Infer<typeof Prices>>(Segment.heap({ size: 1 << 16 }).construct('prices', Prices));
expectAssignable<t.Infer<typeof Prices>>(new Vector({ allocator: new StdAllocator(Prices) }).get(0));

// An allocator without a type holds anything, also as the upstream of another.
const pool = new PoolAllocator(new StdAllocator());
expectType<PoolAllocator<unknown>>(pool);
new Vector({ allocator: pool }).pushBack(1);
expectType<number>(new Vector({ allocator: pool.rebind(t.any<number>()) }).get(0));

// A container that is held by reference is not copied in, so nothing else will do.
expectError(new TreeMap<string, Vector<number>>().set('a', [1, 2]));

export function pushGeneric<T>(vector: Vector<T>, value: T): void {
  vector.pushBack(value);
}

// Plain records.
const Product = t.struct({ tags: t.arrayOf(t.string), state: t.enum(['new', 'sold']), price: t.nullable(t.f64) });
declare const product: t.Infer<typeof Product>;
expectType<{ readonly tags: readonly string[]; readonly state: 'new' | 'sold'; readonly price: number | null }>(product);
expectType<t.Type<readonly (readonly (number | null)[])[]>>(t.arrayOf(t.arrayOf(t.nullable(t.u8), { length: 2 })));
const products = new Vector({ allocator: new StdAllocator(Product) });
products.pushBack({ tags: ['a'], state: 'new', price: null });
expectError(products.pushBack({ tags: 'a', state: 'new', price: null }));
expectError(products.pushBack({ tags: [], state: 'lost', price: null }));
expectError(products.pushBack({ tags: [], state: 'new' }));
expectError(t.enum([1, 2]));
