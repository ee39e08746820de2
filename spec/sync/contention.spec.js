import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as t from 'stowage/types';
import { assertTimesOut, betweenPeers, eventually, PATIENCE } from './support.js';
import { Accounts, Cell } from './tasks.js';

const LOCKS = ['mutex', 'recursiveMutex', 'sharedMutex'];
const construct = ({ segment }, name) => segment.construct(name, t[name], name === 'semaphore' ? 1 : undefined);

betweenPeers('locks', (test) => {
  for (const name of [...LOCKS, 'semaphore']) {
    test(`no update is lost under a ${name}`, async (stage) => {
      construct(stage, name);
      await Promise.all((await stage.several(3)).map((peer) => peer.run('count', name, 3000)));
      assert.equal(stage.cells[Cell.Count], 9000);
    });
  }

  test('readers and writers never meet', async (stage) => {
    construct(stage, 'sharedMutex');
    await Promise.all((await stage.several(3)).map((peer) => peer.run('readAndWrite', 4000)));
    assert.equal(stage.cells[Cell.Count], 12_000);
  });

  test('a struct that is rewritten keeps its lock', async (stage) => {
    const accounts = stage.segment.construct('accounts', Accounts, [['ada', { lock: null, balance: 0 }]]);
    await Promise.all((await stage.several(3)).map((peer) => peer.run('deposit', 300)));
    assert.equal(accounts.get('ada').balance, 900);
  });

  for (const [name, hogging, wanting] of [
    ['mutex', 'withLock', 'withLock'],
    ['sharedMutex', 'withLockShared', 'withLock'],
    ['sharedMutex', 'withLock', 'withLockShared'],
    ['semaphore', 'withPermit', 'withPermit'],
  ]) {
    test(`${name}.${wanting} is not starved by ${hogging}`, async (stage) => {
      const lock = construct(stage, name);
      const hogs = (await stage.several(3)).map((peer) => peer.run('hog', name, hogging));
      for (const form of [wanting, `${wanting}Async`, wanting, `${wanting}Async`]) {
        await stage.reached(stage.cells[Cell.Ready] + 6);
        // A last attempt may jump the line, so one that succeeds only at the deadline does not count.
        const deadline = performance.now() + PATIENCE.timeout;
        assert.ok(await lock[form](() => performance.now() < deadline, PATIENCE));
      }
      stage.stop();
      await Promise.all(hogs);
    });
  }

  for (const name of LOCKS) {
    test(`another's ${name} cannot be taken or unlocked until it lets go`, async (stage) => {
      const lock = construct(stage, name);
      const peer = await stage.peer();
      await peer.run('call', name, 'lock');
      assert.equal(lock.tryLock(), undefined);
      assert.throws(() => lock.unlock(), /does not hold/);
      for (const form of ['lock', 'lockAsync']) await assertTimesOut((options) => lock[form](options));
      const waiting = lock.lockAsync(PATIENCE);
      await peer.run('call', name, 'unlock');
      assert.equal((await waiting).ownerDied, false);
    });
  }

  if (process.platform === 'linux') test('a waiter sleeps in the kernel', async (stage) => {
    const guard = construct(stage, 'mutex').lock();
    const peer = await stage.peer();
    const thread = await peer.run('threadPath');
    const waiting = peer.run('call', 'mutex', 'lock');
    await stage.reached(1);
    const sleeps = () => Number(readFileSync(`${thread}/status`, 'utf8').match(/^voluntary_ctxt_switches:\s*(\d+)/m)[1]);
    const before = sleeps();
    await eventually(() => sleeps() > before + 5);
    guard.unlock();
    await waiting;
  });

  test('a RecursiveMutex is free only after its last unlock', async (stage) => {
    const lock = construct(stage, 'recursiveMutex');
    const peer = await stage.peer();
    for (const guard of [lock.lock(), lock.lock(), lock.lock()]) {
      assert.equal(await peer.run('call', 'recursiveMutex', 'tryLock'), undefined);
      guard.unlock();
    }
    assert.ok(await peer.run('call', 'recursiveMutex', 'tryLock'));
  });

  test('a reader reads again although a writer waits for it', async (stage) => {
    const lock = construct(stage, 'sharedMutex');
    const [reader, writer] = await stage.several(2);
    lock.lockShared();
    await reader.run('call', 'sharedMutex', 'lockShared');
    const writing = writer.run('call', 'sharedMutex', 'lock');
    await stage.reached(2);
    await assertTimesOut((options) => lock.lockAsync(options));
    await reader.run('call', 'sharedMutex', 'lockShared');
    for (let i = 0; i < 2; i++) await reader.run('call', 'sharedMutex', 'unlockShared');
    lock.unlockShared();
    assert.deepEqual(await writing, { ownerDied: false });
  });

  test('the next holder of each lock, waiting or not, is told once that its owner died', async (stage) => {
    const locks = LOCKS.map((name) => construct(stage, name));
    const [holder, waiter] = await stage.several(2);
    for (const name of [...LOCKS, 'recursiveMutex']) await holder.run('call', name, 'lock');
    const blocked = waiter.run('call', 'mutex', 'lock');
    const pending = locks[1].lockAsync(PATIENCE);
    await stage.reached(5);
    await stage.kill(holder);
    assert.deepEqual([(await blocked).ownerDied, (await pending).ownerDied, locks[2].tryLock().ownerDied], [true, true, true]);
    await waiter.run('call', 'mutex', 'unlock');
    for (const lock of locks.slice(1)) lock.unlock();
    for (const name of LOCKS) assert.deepEqual(await waiter.run('call', name, 'tryLock'), { ownerDied: false });
  });

  test('readers are told of a dead writer until a writer has been, and a dead reader blocks no one', async (stage) => {
    const lock = construct(stage, 'sharedMutex');
    const [writer, reader] = await stage.several(2);
    await writer.run('call', 'sharedMutex', 'lock');
    await stage.kill(writer);
    const told = (form) => lock[form]((guard) => guard.ownerDied, PATIENCE);
    assert.deepEqual(await reader.run('call', 'sharedMutex', 'lockShared'), { ownerDied: true });
    assert.deepEqual([told('withLockShared'), lock.tryLock()], [true, undefined]);
    await stage.kill(reader);
    assert.deepEqual(['withLock', 'withLockShared', 'withLock'].map(told), [true, false, false]);
  });

  test('a dead waiter blocks no one, and takes nothing', async (stage) => {
    const mutex = construct(stage, 'mutex');
    const semaphore = construct(stage, 'semaphore');
    const holds = [mutex.lock(), semaphore.acquire()];
    const peers = await stage.several(2);
    peers[0].start('call', 'mutex', 'lock');
    peers[1].start('call', 'semaphore', 'acquire');
    await stage.reached(2);
    await assertTimesOut((options) => mutex.lockAsync(options), 40);
    for (const peer of peers) await stage.kill(peer);
    for (const hold of holds) hold[Symbol.dispose]();
    assert.equal(mutex.lock().ownerDied, false);
    assert.equal(semaphore.withPermit(() => semaphore.available), 0);
  });

  test('a release wakes as many waiters as it adds permits', async (stage) => {
    const semaphore = stage.segment.construct('semaphore', t.semaphore);
    const waits = (await stage.several(3)).map((peer, i) => peer.run('call', 'semaphore', 'acquire').then(() => i));
    await stage.reached(3);
    semaphore.release();
    const first = await Promise.race(waits);
    assert.deepEqual([semaphore.available, stage.peers.map((peer) => peer.idle)], [0, [0, 1, 2].map((i) => i === first)]);
    semaphore.release(3);
    await Promise.all(waits);
    assert.equal(semaphore.available, 1);
  });
});
