// Programs that need a process to themselves. Each prints its result.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { LockTimeoutError, Segment } from 'stowage';
import * as t from 'stowage/types';

const Parts = t.tuple(t.mutex, t.mutex, t.semaphore, t.condition, t.messageQueue(t.u8, { capacity: 1 }));
const [mutex, conditionLock, semaphore, condition, queue] = Segment.shared({ size: 1 << 16 }).construct('parts', Parts).value;
const conditionGuard = conditionLock.lock();
mutex.lock();

/** For each kind of wait: its blocking form, its async form, and what ends it. */
const waits = {
  lock: [(options) => mutex.lock(options), (options) => mutex.lockAsync(options), () => mutex.unlock()],
  permit: [(options) => semaphore.acquire(options), (options) => semaphore.acquireAsync(options), () => semaphore.release()],
  condition: [
    (options) => condition.wait(conditionGuard, options),
    (options) => condition.waitAsync(conditionGuard, options),
    () => condition.notifyOne(),
  ],
  message: [(options) => queue.receive(options), (options) => queue.receiveAsync(options), () => queue.send(1)],
};

/** The timer that ends the wait does not keep Node alive. */
async function serve([, waitAsync, end], options) {
  setTimeout(end, 30).unref();
  await waitAsync(options);
}

const programs = {
  async lastWork() {
    for (const wait of Object.values(waits)) for (const options of [{}, { timeout: 2 ** 40 }]) await serve(wait, options);
    return Object.keys(waits).join(' ');
  },

  /** As on the main thread of a browser that has no `Atomics.waitAsync`. */
  async mainThread() {
    Atomics.wait = () => assert.fail('Atomics.wait cannot be called in this context');
    delete Atomics.waitAsync;
    const errors = [];
    for (const wait of Object.values(waits)) {
      assert.throws(() => wait[0]({ timeout: 1000 }), (error) => errors.push(error.name) > 0);
      await serve(wait);
    }
    return `${errors.join(' ')} served`;
  },

  /** A wait that went by this clock would end at once, or never. */
  async steppingClock() {
    for (const step of [3_600_000, -3_600_000]) {
      let now = Date.now();
      Date.now = () => (now += step);
      for (const wait of Object.values(waits).flatMap((forms) => forms.slice(0, 2))) {
        const start = performance.now();
        await assert.rejects(async () => wait({ timeout: 20 }), LockTimeoutError);
        assert.ok(performance.now() - start >= 20);
      }
    }
    return 'on time';
  },

  lockAndSave(path) {
    const segment = Segment.restore(readFileSync(path));
    // A thread is given its id by the first lock that it takes.
    segment.constructAnonymous(t.mutex).lock().unlock();
    const { ownerDied } = segment.find('mutex', t.mutex).lock();
    writeFileSync(path, segment.snapshot());
    return ownerDied;
  },
};

const [name, ...args] = process.argv.slice(2);
process.stdout.write(String(await programs[name](...args)));
