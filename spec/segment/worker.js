// Runs the tasks that a spec asks for, on the segment that it last sent.
import assert from 'node:assert/strict';
import { parentPort, threadId, workerData } from 'node:worker_threads';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { seededRandom } from '../support/random.js';
import { Bank } from './bank.js';
import { Flag, watchStores } from './support.js';

const { flags } = workerData;
const random = seededRandom(threadId);
let segment;

const stopped = (patience = 0) => Atomics.wait(flags, Flag.Stop, 0, patience) !== 'timed-out';

/** Says that it has got here, and stays until it is told to go on. */
function linger() {
  Atomics.add(flags, Flag.Progress, 1);
  stopped(Infinity);
}

const tasks = {
  attach(buffer) {
    segment = Segment.attach(buffer, { participant: threadId });
  },

  open(path) {
    segment = MappedFile.open(path);
  },

  append(count) {
    const words = segment.find('words', t.vector(t.string));
    const last = words.back();
    for (let i = 0; i < count; i++) words.pushBack(`word ${words.size}`);
    return last;
  },

  /** Fills each block with its own mark, which an overlap with another thread's would spoil. */
  churn(steps) {
    const blocks = [];
    const free = (block) => {
      assert.ok(block.every((byte) => byte === threadId % 256));
      segment.deallocate(block.byteOffset);
    };
    for (let step = 0; step < steps; step++) {
      const slot = random.below(300);
      if (blocks[slot]) free(blocks[slot]);
      const bytes = random.below(300);
      blocks[slot] = new Uint8Array(segment.buffer, segment.allocate(bytes), bytes).fill(threadId % 256);
      Atomics.add(flags, Flag.Progress, 1);
    }
    blocks.forEach(free);
  },

  transfer(count) {
    const bank = new Bank(segment);
    for (let i = 0; i < count; i++) {
      bank.transfer(random);
      Atomics.add(flags, Flag.Progress, 1);
    }
  },

  lingerIn(place) {
    if (place === 'transaction') new Bank(segment).transfer(random, linger);
    else if (place === 'read') segment.read(linger);
    else segment.core.atomically(() => [segment.allocate(100), linger()]);
  },

  /** Holds the lock nearly all the time. */
  hog(method) {
    while (!segment[method](() => (Atomics.add(flags, Flag.Progress, 1), stopped(3))));
  },

  /** Ends the thread at a store of a rollback, with no `finally` run. */
  dieInRollback(stores) {
    let left = Infinity;
    watchStores(segment, () => --left === 0 && process.exit());
    new Bank(segment).transfer(random, () => assert.fail(`${(left = stores)} stores to live`));
  },
};

parentPort.on('message', ([task, ...args]) => parentPort.postMessage(tasks[task](...args)));
