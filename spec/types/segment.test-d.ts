import { expectError, expectType } from 'tsd';
import {
  Segment, SegmentAllocator, Vector,
  type CustomAlgorithm, type ExternalOptions, type FormatOptions, type MemoryAlgorithm, type SegmentOptions, type SegmentStats,
} from 'stowage';
import { MappedFile, SharedMemory, type CreateOptions } from 'stowage/node';
import * as t from 'stowage/types';

const segment = Segment.shared({ size: 4096, maxSize: 8192, algorithm: 'sequential', index: 'hash' });
expectType<Segment>(Segment.attach(segment.buffer, { byteOffset: 0, participant: 1 }));
expectType<Segment>(Segment.external(new ArrayBuffer(4096), { byteLength: 4096 }));
expectType<Segment>(Segment.restore(segment.snapshot(), { shared: true }));
expectType<MemoryAlgorithm>(segment.algorithm);
expectType<SegmentStats>(segment.stats());
expectType<number>(segment.allocate(8, { alignment: 64, zero: true }));
expectError(Segment.heap({ maxSize: 4096 }));
expectError(Segment.heap({ size: 4096, algorithm: 'best' }));
expectError(Segment.external(new ArrayBuffer(4096), { maxSize: 8192 }));
expectError(segment.core);

// Each form gives what its function gives.
expectType<number>(segment.transaction(() => segment.allocate(8), { timeout: 5 }));
expectType<string[]>(segment.read(() => segment.names()));
expectType<Promise<number>>(segment.transactionAsync(() => segment.allocate(8), { signal: AbortSignal.timeout(5) }));
expectType<Promise<string[]>>(segment.readAsync(() => segment.names()));
expectError(segment.transaction(() => 1, { signal: AbortSignal.timeout(5) }));

// An allocator keeps the class of its segment, through rebind and through a container.
const allocator = new SegmentAllocator(segment, t.f64);
expectType<SegmentAllocator<string, Segment>>(allocator.rebind(t.string));
expectType<Segment>(new Vector({ allocator }).allocator.segment);
expectError(new SegmentAllocator(segment.buffer, t.f64));
expectError(allocator.deallocate(segment.allocate(8), 1));

// The options keep the type of `algorithm` that they had in 1.0.0, and every function that makes a segment takes a custom one too.
declare const released: FormatOptions | SegmentOptions | ExternalOptions | CreateOptions;
declare const custom: CreateOptions<CustomAlgorithm>;
expectType<MemoryAlgorithm | undefined>(released.algorithm);
expectType<Segment[]>([Segment.heap(custom), Segment.shared(custom), Segment.external(new ArrayBuffer(4096), custom)]);
expectType<SharedMemory[]>([SharedMemory.create('name', custom), SharedMemory.openOrCreate('name', custom)]);
expectType<MappedFile[]>([MappedFile.create('path', custom), MappedFile.openOrCreate('path', custom)]);
