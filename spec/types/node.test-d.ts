import type { LockGuard, Message, MessageQueue, Segment } from 'stowage';
import { FileLock, MappedFile, NamedMessageQueue, NamedMutex, SharedMemory } from 'stowage/node';
import * as t from 'stowage/types';
import { expectAssignable, expectError, expectType } from 'tsd';

const file = MappedFile.create(new URL('file:///data'), { size: 1 << 16, maxSize: 1 << 20, mode: 0o660, index: 'hash' });
expectType<MappedFile>(file);
expectAssignable<Segment & Disposable>(file);
expectType<ArrayBuffer>(file.buffer);
expectType<SharedMemory>(SharedMemory.open('name', { readOnly: true }));
expectError(MappedFile.create('data'));
expectError(MappedFile.open('data', { size: 1 }));

const durable = MappedFile.openOrCreate('data', { size: 1 << 16, durable: true });
expectType<boolean>(durable.durable);
expectType<number>(durable.transaction(() => 1, { sync: false, timeout: 5 }));
expectType<Promise<number>>(durable.transactionAsync(() => 1, { sync: false, signal: AbortSignal.timeout(5) }));
expectError(durable.read(() => 1, { sync: false }));
expectError(MappedFile.open('data', { durable: true }));
expectError(SharedMemory.create('name', { size: 1 << 16, durable: true }));

expectType<LockGuard | undefined>(NamedMutex.open('name').tryLock());
expectError(NamedMutex.open('name').lockShared());
expectType<Promise<number>>(FileLock.open('data').withLockSharedAsync(async () => 1));

const queue = NamedMessageQueue.create('name', t.string, { capacity: 1 });
expectAssignable<MessageQueue<string>>(queue);
expectType<Message<bigint>>(NamedMessageQueue.open('name', t.u64).receive());
expectError(queue.send(1));
expectError(NamedMessageQueue.create('name', t.string, {}));
