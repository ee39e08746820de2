import { expectAssignable, expectError, expectType } from 'tsd';
import { Mutex, Segment, type Lockable, type LockGuard, type Message, type MessageQueue, type Permit } from 'stowage';
import * as t from 'stowage/types';

const segment = Segment.shared({ size: 1 << 16 });

// A segment gives the lock itself, and nothing else does.
const mutex = segment.construct('mutex', t.mutex);
expectAssignable<Mutex>(mutex);
expectAssignable<Lockable>(segment.construct('recursive', t.recursiveMutex));
expectError(segment.construct('mutex', t.mutex, 3));

expectType<LockGuard>(mutex.lock({ timeout: 5 }));
expectType<LockGuard | undefined>(mutex.tryLock());
expectType<Promise<LockGuard>>(mutex.lockAsync({ signal: AbortSignal.abort() }));
expectType<boolean>(mutex.withLock((guard) => guard.ownerDied));
expectType<Promise<number>>(mutex.withLockAsync(async () => 1));
expectType<string>(segment.construct('shared', t.sharedMutex).withLockShared(() => 'read'));
expectAssignable<Disposable>(mutex.lock());
expectError(mutex.lock(5));
expectError(mutex.lock({ signal: AbortSignal.abort() }));
expectError(mutex.lockShared());

const condition = segment.construct('condition', t.condition);
expectType<Promise<void>>(condition.waitAsync(mutex.lock(), { until: () => true, timeout: 5 }));
expectError(condition.wait(mutex));

const semaphore = segment.construct('semaphore', t.semaphore, 3);
expectType<Permit | undefined>(semaphore.tryAcquire());
expectError(condition.wait(semaphore.acquire()));
expectError((semaphore.available = 1));

// In an element, a seed makes a new one and a handle refers to the same one.
const accounts = segment.construct('accounts', t.treeMap(t.string, t.struct({ lock: t.mutex, slots: t.semaphore, balance: t.f64 })));
accounts.set('ada', { lock: null, slots: 2, balance: 0 });
accounts.set('ada', { ...accounts.get('ada')!, balance: 1 });
expectType<LockGuard>(accounts.get('ada')!.lock.lock());
expectError(accounts.set('ada', { lock: 1, slots: 2, balance: 0 }));
expectError(accounts.set('ada', { lock: condition, slots: 2, balance: 0 }));

const numbers = segment.construct('numbers', t.messageQueue(t.f64, { capacity: 8 }));
expectAssignable<MessageQueue<number>>(numbers);
expectType<Message<number>>(numbers.receive());
expectType<Message<number> | undefined>(numbers.tryReceive());
expectType<Promise<Message<number>>>(numbers.receiveAsync());
expectType<boolean>(numbers.trySend(1, { priority: 2 }));
expectError(numbers.send('1'));
expectError(numbers.trySend(1, { timeout: 5 }));
expectError(t.messageQueue(t.f64));
segment.construct('rows', t.messageQueue(t.vector(t.u8), { capacity: 8 })).send([1, 2]);
