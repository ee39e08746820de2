import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { DisposedError, MessageQueue, OutOfMemoryError, Segment, TypeMismatchError, UnsupportedError } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { assertOneFreeBlock, exhaust, oops, rollBack } from '../segment/support.js';
import { seededRandom } from '../support/random.js';
import { assertTimesOut, betweenPeers, eventually, PATIENCE, sharedSegment } from './support.js';
import { Cell, Job, jobFor, Jobs, Log } from './tasks.js';

const queueOf = (element, capacity, segment = sharedSegment()) => segment.construct('queue', t.messageQueue(element, { capacity }));

function drain(queue) {
  const values = [];
  for (let message; (message = queue.tryReceive()); ) values.push(message.value);
  return values;
}

const test = suite('MessageQueue');

for (const [kind, capacity] of [['heap', 1], ['shared', 3], ['heap', 300], ['shared', 300]]) {
  test(`it agrees with a sorted array at capacity ${capacity} in a ${kind} segment`, () => {
    const segment = Segment[kind]({ size: 1 << 18 });
    const queue = queueOf(Job, capacity, segment);
    const random = seededRandom(capacity);
    const model = [];
    for (let step = 0; step < 4000; step++) {
      if (random() < (step % 2000 < 1000 ? 0.75 : 0.25)) {
        const message = { value: jobFor(0, step), priority: random.pick([-(2 ** 31), -1, 0, 0, 1, 2 ** 31 - 1]) };
        const fits = model.length < capacity;
        assert.equal(queue.trySend(message.value, { priority: message.priority }), fits);
        if (fits) model.splice(model.findLastIndex(({ priority }) => priority >= message.priority) + 1, 0, message);
      } else {
        assert.deepEqual(queue.tryReceive(), model.shift());
      }
      assert.equal(queue.size, model.length);
    }
    queue.trySend(jobFor(0, 0));
    segment.validate();
    queue.dispose();
    assertOneFreeBlock(segment);
  });
}

test('timed forms give up on a full or an empty queue, and change nothing', async () => {
  const queue = queueOf(t.string, 1);
  assert.ok(queue instanceof MessageQueue);
  for (const form of ['receive', 'receiveAsync']) await assertTimesOut((options) => queue[form](options));
  queue.send('first');
  for (const form of ['send', 'sendAsync']) await assertTimesOut((options) => queue[form]('late', options));
  await assert.rejects(queue.receiveAsync({ signal: AbortSignal.abort(oops) }), oops);
  assert.deepEqual([inspect(queue), queue.capacity, queue.receive()], ['MessageQueue <1 of 1>', 1, { value: 'first', priority: 0 }]);
});

test('waiting for a message or for room takes neither', async () => {
  const queue = queueOf(t.string, 1);
  for (const [awaited, change, size] of [['waitForMessage', () => queue.send('text'), 1], ['waitForRoom', () => queue.receive(), 0]]) {
    const waiting = queue[`${awaited}Async`]();
    for (const form of [awaited, `${awaited}Async`]) await assertTimesOut((options) => queue[form](options));
    change();
    await waiting;
    queue[awaited]();
    assert.equal(queue.size, size);
  }
});

test('the async calls of one thread are served in order', async () => {
  const queue = queueOf(t.u8, 2);
  const numbers = [...Array(30).keys()];
  const sends = numbers.map((number) => queue.sendAsync(number));
  const messages = await Promise.all(numbers.map(() => queue.receiveAsync()));
  await Promise.all(sends);
  assert.deepEqual(messages.map(({ value }) => value), numbers);
});

test('a message outlasts its place in the queue, whatever its type', () => {
  const queue = queueOf(t.optional(t.struct({ rows: t.vector(t.treeSet(t.string)), data: t.bytes })), 2);
  queue.send({ rows: [['b', 'a'], []], data: Uint8Array.of(1) });
  queue.send(undefined);
  const { value } = queue.receive();
  assert.deepEqual(queue.tryReceive(), { value: undefined, priority: 0 });
  assert.deepEqual([value.rows.toArray().map((row) => row.toArray()), value.data], [[['a', 'b'], []], Uint8Array.of(1)]);
});

test('a message can carry the queue that is to get the answer', () => {
  const segment = sharedSegment();
  const Answers = t.messageQueue(t.f64, { capacity: 1 });
  const answers = segment.constructAnonymous(Answers);
  const questions = queueOf(t.tuple(t.f64, Answers), 4, segment);
  questions.send([21, answers]);
  segment.validate();
  const [number, replyTo] = questions.receive().value;
  replyTo.send(number * 2);
  assert.equal(answers.receive().value, 42);
});

test('bad arguments are refused, and send nothing', async () => {
  for (const options of [undefined, 8, {}, { capacity: '8' }, { capacity: 8, size: 1 }]) {
    assert.throws(() => t.messageQueue(t.f64, options), TypeError);
  }
  for (const capacity of [0, 1.5, 2 ** 31]) assert.throws(() => t.messageQueue(t.f64, { capacity }), RangeError);
  for (const element of ['f64', t.any()]) assert.throws(() => t.messageQueue(element, { capacity: 1 }), TypeError);
  const segment = sharedSegment();
  const queue = queueOf(Job, 2, segment);
  const { usedBytes } = segment.stats();
  assert.throws(() => segment.find('queue', Jobs), TypeMismatchError);
  assert.throws(() => segment.construct('jobs', Jobs, [jobFor(0, 0)]), /takes null for a new one/);
  for (const form of ['send', 'trySend', 'sendAsync']) {
    const send = async (...args) => queue[form](...args);
    await assert.rejects(send({ ...jobFor(0, 0), sender: 300 }), RangeError);
    await assert.rejects(send(jobFor(0, 0), 5), /Expected options, not 5/);
    await assert.rejects(send(jobFor(0, 0), { priority: '1' }), TypeError);
    for (const priority of [0.5, 2 ** 31, NaN]) await assert.rejects(send(jobFor(0, 0), { priority }), RangeError);
  }
  assert.deepEqual([queue.size, segment.stats().usedBytes], [0, usedBytes]);
});

for (const kind of ['heap', 'shared']) {
  test(`on a full ${kind} segment a send fails cleanly, and receiving and destroying work`, () => {
    const segment = Segment[kind]({ size: 1 << 17 });
    const queue = queueOf(t.string, 1000, segment);
    const texts = Array.from({ length: 200 }, (_, i) => `text ${i}`);
    for (const text of texts) queue.send(text);
    exhaust(segment);
    assert.throws(() => queue.send('no room'), OutOfMemoryError);
    for (const text of texts.slice(0, 100)) assert.equal(queue.receive().value, text);
    queue.send('room');
    exhaust(segment);
    segment.transaction(() => queue.dispose());
    segment.validate();
  });

  test(`in a transaction on a ${kind} segment, it is rolled back and refuses to wait`, async () => {
    const segment = Segment[kind]({ size: 1 << 16 });
    const queue = queueOf(t.string, 2, segment);
    queue.send('kept');
    let later;
    rollBack(segment, () => {
      later = queue.sendAsync('after the transaction');
      assert.equal(queue.receive().value, 'kept');
      for (const options of [{}, { timeout: 5 }]) assert.throws(() => queue.receive(options), UnsupportedError);
      for (const text of ['a', 'b']) queue.send(text);
      assert.throws(() => queue.send('c'), UnsupportedError);
      assert.equal(queue.trySend('c'), false);
    });
    await later;
    assert.deepEqual(segment.read(() => drain(queue)), ['kept', 'after the transaction']);
    segment.validate();
  });
}

test('once it is destroyed its waiters and calls throw', async () => {
  const queue = queueOf(t.f64, 1);
  const waiting = queue.receiveAsync();
  await assertTimesOut((options) => queue.receiveAsync(options));
  queue.dispose();
  await assert.rejects(waiting, DisposedError);
  for (const use of [() => queue.size, () => queue.capacity, () => queue.send(1), () => queue.tryReceive()]) assert.throws(use, DisposedError);
});

test('a send or a receive that stops before any one of its writes is undone, and leaks nothing', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const queue = queueOf(t.string, 200, segment);
  const Queue = t.messageQueue(t.string, { capacity: 200 });
  const { space } = segment.core;
  const model = [];
  let stops = 0;
  const stopAtEachWrite = (change) => {
    const { usedBytes } = segment.stats();
    const copies = [];
    space.touch = (address, bytes) => {
      Object.getPrototypeOf(space).touch.call(space, address, bytes);
      copies.push(space.u8.slice());
    };
    change();
    delete space.touch;
    for (const bytes of copies) {
      const survivor = Segment.restore(bytes, { shared: true });
      survivor.validate();
      assert.deepEqual([survivor.stats().usedBytes, drain(survivor.find('queue', Queue))], [usedBytes, model]);
      stops++;
    }
  };
  // These sizes are where the tree of messages gains and loses a node.
  const run = (change) => ([0, 1, 4, 16, 41, 64, 65].includes(model.length) ? stopAtEachWrite(change) : change());
  for (let i = 0; i < 70; i++) {
    run(() => queue.send(`text ${i}`));
    model.push(`text ${i}`);
  }
  for (; model.length > 0; model.shift()) run(() => queue.receive());
  assert.ok(stops > 50);
});

test.run();

betweenPeers('MessageQueue', (test) => {
  test('every message of two senders reaches one of two receivers, in order', async (stage) => {
    stage.segment.construct('jobs', Jobs);
    const peers = await stage.several(4);
    const sends = [0, 1].map((sender) => peers[sender].run('send', sender, 0, 400));
    const received = await Promise.all([peers[2].run('receive', 400), peers[3].run('receive', 400)]);
    await Promise.all(sends);
    const byNumber = (a, b) => a.number - b.number;
    for (const sender of [0, 1]) {
      const shares = received.map((values) => values.filter((value) => value.sender === sender));
      for (const share of shares) assert.deepEqual(share, share.toSorted(byNumber));
      assert.deepEqual(shares.flat().sort(byNumber), Array.from({ length: 400 }, (_, number) => jobFor(sender, number)));
    }
  });

  test('a receiver that dies waiting takes no message from the next', async (stage) => {
    const jobs = stage.segment.construct('jobs', Jobs);
    const [doomed, survivor] = await stage.several(2);
    doomed.start('receive', 1);
    const receiving = survivor.run('receive', 20);
    await stage.reached(2);
    await stage.kill(doomed);
    const sent = Array.from({ length: 20 }, (_, number) => jobFor(0, number));
    for (const job of sent) jobs.send(job, PATIENCE);
    assert.deepEqual(await receiving, sent);
  });

  for (const ending of ['commits', 'dies']) {
    test(`timed and async forms keep their word while a sender's transaction is open, until it ${ending}`, async (stage) => {
      const jobs = stage.segment.construct('jobs', Jobs);
      const sender = await stage.peer();
      const stalling = sender.run('sendAndStall', 1);
      await stage.reached(1);
      for (const form of ['receive', 'receiveAsync']) await assertTimesOut((options) => jobs[form](options));
      const [sending, receiving] = [jobs.sendAsync(jobFor(0, 2), PATIENCE), jobs.receiveAsync(PATIENCE)];
      await assertTimesOut((options) => jobs.send(jobFor(0, 3), options));
      if (ending === 'dies') await stage.kill(sender);
      else await Promise.all([stalling, stage.stop()]);
      await sending;
      assert.deepEqual([(await receiving).value, ...drain(jobs)].map(({ number }) => number), ending === 'dies' ? [2] : [1, 2]);
    });
  }

  test('a peer that is killed at any moment leaves it whole', async (stage) => {
    const jobs = stage.segment.construct('jobs', Jobs);
    const { usedBytes } = stage.segment.stats();
    for (let kill = 0; kill < 5; kill++) {
      const peer = await stage.peer();
      peer.start('churn');
      await stage.reached(stage.cells[Cell.Ready] + 100);
      await stage.kill(peer);
      const { size } = jobs;
      stage.segment.validate();
      const values = drain(jobs);
      assert.ok(size >= 6);
      assert.deepEqual(values, values.map(({ number }) => jobFor(0, number)).sort((a, b) => a.number - b.number));
      assert.deepEqual([values.length, stage.segment.stats().usedBytes], [size, usedBytes]);
    }
  });

  test('a message that is received in a transaction is handled exactly once, whoever dies', async (stage) => {
    const { segment } = stage;
    const jobs = segment.construct('jobs', Jobs);
    const log = segment.construct('log', Log);
    let sent = 0;
    for (let kill = 0; kill < 3; kill++) {
      const peer = await stage.peer();
      peer.start('consume');
      for (let i = 0; i < 30; i++) await jobs.sendAsync(jobFor(0, sent++), PATIENCE);
      await eventually(() => jobs.size < 8);
      await stage.kill(peer);
    }
    const waiting = drain(jobs).map(({ number }) => number);
    assert.deepEqual([...log, ...waiting], [...Array(sent).keys()]);
  });
});
