import assert from 'node:assert/strict';
import { parentPort, workerData } from 'node:worker_threads';
import { Segment, StowageError } from 'stowage';
import * as t from 'stowage/types';

const { job, buffer, participant, id, workers, barrier, rounds, handle } = workerData;
const segment = Segment.attach(buffer, { participant });
const Numbers = t.vector(t.u32);

/** Waits until every worker has come to the same round. */
function meet(round) {
  Atomics.add(barrier, 0, 1);
  Atomics.notify(barrier, 0);
  for (let arrived; (arrived = Atomics.load(barrier, 0)) < (round + 1) * workers; ) Atomics.wait(barrier, 0, arrived);
}

function eachRound(play) {
  return Array.from({ length: rounds }, (_, round) => {
    meet(round);
    return play(round);
  });
}

const jobs = {
  findOrConstruct: () => eachRound((round) => {
    let built = false;
    function* initial() {
      built = true;
      for (let i = 0; i < 200; i++) yield id;
    }
    const found = round % 2
      ? segment.findOrConstruct(`round ${round}`, Numbers, initial())
      : segment.findOrConstructUnique(t.alias(`round ${round}`, Numbers), initial());
    return { built, handle: segment.handleOf(found), size: found.size, builder: found.back() };
  }),

  construct: () => eachRound((round) => {
    try {
      return !!segment.construct(`round ${round}`, t.vector(t.string), Array(50).fill('text'));
    } catch (error) {
      if (error.constructor !== StowageError) throw error;
      return false;
    }
  }),

  destroy: () => eachRound((round) => segment.destroy(`round ${round}`)),

  flyweights() {
    const words = segment.construct(`words ${id}`, t.deque(t.flyweight(t.string)));
    meet(0);
    for (let i = 0; i < rounds; i++) {
      words.pushBack(`word ${i % 7}`);
      if (i >= 3) assert.equal(words.popFront(), `word ${(i - 3) % 7}`);
    }
  },

  follow() {
    const Link = t.alias('Link', t.struct({ label: t.string, next: t.pointer('Link') }));
    const labels = [];
    for (let next = handle; next !== null; ) {
      const { value } = segment.fromHandle(next, Link);
      labels.push(value.label);
      next = value.next;
    }
    return labels;
  },

  /** Never ends: the spec kills it. */
  churn() {
    for (let step = 0; ; step++) {
      const name = `churn ${step % 23}`;
      if (!segment.destroy(name)) segment.construct(name, t.alias(`kind ${step % 5}`, t.flyweight(t.string)), name);
      if (step === 30) parentPort.postMessage('running');
    }
  },
};

parentPort.postMessage(jobs[job]());
