import { expectError, expectType } from 'tsd';
import { ascending, BitSet, PriorityMap, PriorityQueue, RingBuffer, Segment, Stack, StdAllocator } from 'stowage';
import * as t from 'stowage/types';

const due = new PriorityMap([['ship', 9]], { compare: ascending });
expectType<[key: string, priority: number] | undefined>(due.pop());
expectType<number | undefined>(due.get('ship'));
expectError(due.set('ship', 'soon'));

const recent = new RingBuffer({ capacity: 3, allocator: new StdAllocator(t.f64) });
expectType<number | undefined>(recent.pushBack(1));
expectType<string | undefined>(new RingBuffer(['a'], { capacity: 3 }).pushFront('b'));
expectError(new RingBuffer<number>({}));
expectError(t.ringBuffer(t.u8));

const bits = new BitSet({ size: 8 });
expectType<boolean[]>([...bits.or(bits)]);
expectError(bits.set(1, 1));

const segment = Segment.heap({ size: 1 << 16 });
expectType<bigint | undefined>(segment.construct('a', t.priorityMap(t.string, t.i64), [['a', 1n]]).get('a'));
expectType<number>(segment.construct('b', t.ringBuffer(t.u8, { capacity: 2 }), [1]).get(0));
expectType<boolean>(segment.construct('c', t.bitSet(), [true]).get(0));

const queue = new PriorityQueue([1]);
expectType<number>(queue.pushPop(2));
expectType<number>(queue.eraseIf((n) => n > 1));
expectError(new Stack([1]).pushRange(['a']));
