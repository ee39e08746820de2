import { expectAssignable, expectError, expectType } from 'tsd';
import {
  AdaptivePoolAllocator, AllocatorAdaptor, ArenaAllocator, LimitedAllocator, List, ObjectPool, Pool, PoolAllocator, Segment,
  SegmentAllocator, singletonPool, StdAllocator, TrackingAllocator, TreeMap, type Allocator, type Pointer, type Type,
} from 'stowage';
import * as t from 'stowage/types';

const heap = new StdAllocator(t.f64);
const general = new SegmentAllocator(Segment.heap({ size: 1 << 16 }), t.string);

// The element type and the class of the segment pass through a stack, and through rebind.
const stack = new PoolAllocator(new LimitedAllocator(new TrackingAllocator(general), { maxBytes: 1000 }));
expectType<PoolAllocator<string, Segment>>(stack);
expectType<Segment>(new ArenaAllocator(stack).rebind(t.u8).segment);
expectType<AdaptivePoolAllocator<bigint>>(new AdaptivePoolAllocator(heap).rebind(t.u64));
expectAssignable<Allocator<string>>(stack);
expectAssignable<PoolAllocator<string>>(stack);

// A container keeps the class of its allocator.
expectType<string | undefined>(new List({ allocator: stack }).front());
expectType<number>(new List({ allocator: stack }).allocator.stats().blocks);
expectType<number | undefined>(new TreeMap({ allocator: stack.rebind(t.tuple(t.string, t.f64)) }).get('tea'));
expectError(new List({ allocator: stack }).pushBack(1));

expectType<Pointer<string>>(stack.allocate(1));
expectError(stack.deallocate(heap.allocate(1), 1));
expectError(stack.construct(stack.allocate(1), 0, 1));
expectError(new PoolAllocator(heap, { ownership: 'global' }));
expectError(new PoolAllocator(heap, { maxFreeBlocks: 1 }));
expectError(new LimitedAllocator(heap));
expectError(new ArenaAllocator(heap, {}));
expectError(new PoolAllocator(t.f64));

const objects = new ObjectPool(general, { destructor: (value) => expectType<string>(value) });
expectType<Pointer<string> | undefined>(objects.tryConstruct('ada'));
expectType<string>(objects.load(objects.construct('ada')));
expectError(objects.construct(1));
expectType<number | undefined>(new Pool(general, { chunkBytes: 8 }).tryAllocate());
expectType<Pool>(singletonPool('tag', 8, { upstream: heap }));
expectError(new Pool(heap, {}));

class Own<T> extends AllocatorAdaptor<T> {
  rebind<U>(type: Type<U>): Own<U> {
    return new Own(this.upstream.rebind(type));
  }
}
expectType<number | undefined>(new List({ allocator: new PoolAllocator(new Own(heap)) }).front());
