import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { LockTimeoutError, Segment, UnsupportedError, Vector } from 'stowage';
import * as t from 'stowage/types';
import { on, oops, rollBack } from './support.js';

const test = suite('transaction and read');

const nothing = () => {};

for (const kind of ['heap', 'shared']) {
  const fresh = () => {
    const segment = Segment[kind]({ size: 1 << 16 });
    return { segment, log: new Vector(on(segment, t.string)) };
  };

  test(`each form returns what its function returns, and passes on what it throws (${kind})`, async () => {
    const { segment } = fresh();
    for (const method of ['transaction', 'read']) {
      for (const value of [undefined, null, 0, { then: 1 }]) {
        assert.equal(segment[method](() => value), value);
        assert.equal(await segment[`${method}Async`](() => value), value);
      }
      assert.throws(() => segment[method](() => assert.fail(oops)), oops);
      await assert.rejects(segment[`${method}Async`](() => assert.fail(oops)), oops);
    }
  });

  test(`a function that returns a promise gets a TypeError and a rollback (${kind})`, async () => {
    const { segment, log } = fresh();
    const refusal = { name: 'TypeError', message: /promise/ };
    for (const result of [Promise.resolve(), { then: nothing }]) {
      const change = () => (log.pushBack('half'), result);
      assert.throws(() => segment.transaction(change), refusal);
      await assert.rejects(segment.transactionAsync(change), refusal);
      assert.throws(() => segment.read(() => result), refusal);
    }
    let started = false;
    assert.throws(() => segment.transaction(async () => (started = true)), refusal);
    await assert.rejects(segment.readAsync(async () => (started = true)), refusal);
    assert.deepEqual([started, log.size], [false, 0]);
  });

  test(`reads nest in anything; a transaction in a read is an error, not a deadlock (${kind})`, () => {
    const { segment, log } = fresh();
    const refused = () => assert.throws(() => segment.transaction(nothing), { name: 'UnsupportedError', message: /inside a read/ });
    segment.read(() => segment.read(refused));
    segment.transaction(() => {
      log.pushBack('seen');
      assert.equal(segment.read(() => (refused(), log.back())), 'seen');
    });
    assert.equal(segment.read(() => (segment.validate(), segment.snapshot().length)), segment.stats().size);
  });

  test(`an inner transaction fails alone, but commits only with the outer one (${kind})`, () => {
    const { segment, log } = fresh();
    segment.transaction(() => {
      log.pushBack('outer');
      rollBack(segment, () => segment.transaction(() => log.pushBack('lost')));
      segment.transaction(() => log.pushBack('inner'));
    });
    assert.deepEqual(log.toArray(), ['outer', 'inner']);
  });

  test(`an async form starts after its caller, and calls are served in order (${kind})`, async () => {
    const { segment, log } = fresh();
    const pending = [];
    rollBack(segment, () => pending.push(segment.transactionAsync(() => log.pushBack('first'))));
    segment.read(() => pending.push(segment.transactionAsync(() => log.pushBack('second'))));
    assert.equal(log.size, 0);
    await Promise.all(pending);
    assert.deepEqual(await segment.readAsync(() => log.toArray()), ['first', 'second']);
    await assert.rejects(segment.transactionAsync(() => log.clear(), { signal: AbortSignal.abort(oops) }), oops);
    assert.equal(log.size, 2);
  });

  test(`what no rollback could undo is refused inside either (${kind})`, () => {
    const { segment } = fresh();
    for (const form of ['transaction', 'read']) {
      for (const method of ['shrinkToFit', 'zeroFreeMemory']) segment[form](() => assert.throws(() => segment[method](), UnsupportedError));
    }
  });

  test(`bad arguments are refused before anything starts (${kind})`, async () => {
    const { segment } = fresh();
    const cases = [[[], TypeError], [[nothing, 5], TypeError], [[nothing, { timout: 5 }], TypeError], [[nothing, { signal: 1 }], TypeError]];
    for (const [args, Problem] of [...cases, [[nothing, { timeout: -1 }], RangeError], [[nothing, { timeout: NaN }], RangeError]]) {
      for (const method of ['transaction', 'read']) {
        assert.throws(() => segment[method](...args), Problem);
        await assert.rejects(segment[`${method}Async`](...args), Problem);
      }
    }
  });
}

test('a thread that would wait for itself through a second attachment gets an error', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const alias = Segment.attach(structuredClone(segment.buffer));
  const refusal = { name: 'UnsupportedError', message: /Attach once/ };
  segment.transaction(() => {
    for (const call of [() => alias.transaction(nothing), () => alias.read(nothing), () => alias.allocate(8)]) assert.throws(call, refusal);
    assert.throws(() => alias.transaction(nothing, { timeout: 1 }), LockTimeoutError);
  });
  segment.read(() => {
    assert.throws(() => alias.transaction(nothing), refusal);
    alias.deallocate(alias.allocate(8));
  });
});

test('transactions on two segments nest, and each stands by itself', () => {
  const [first, second] = [0, 1].map(() => Segment.shared({ size: 1 << 16 }));
  rollBack(first, () => {
    first.construct('lost', t.u8);
    second.transaction(() => second.construct('kept', t.u8));
  });
  assert.deepEqual([first.names(), second.names()], [[], ['kept']]);
});

test('a transaction cannot start inside an atomic section', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  segment.core.atomically(() => assert.throws(() => segment.transaction(nothing), UnsupportedError));
});

test('reportDeath says whether the participant was attached, and refuses this thread', () => {
  const segment = Segment.attach(Segment.shared({ size: 1 << 16 }).buffer, { participant: 7 });
  assert.equal(segment.reportDeath(8), false);
  assert.throws(() => segment.reportDeath(7), /this thread/);
  assert.throws(() => segment.reportDeath(-1), RangeError);
});

test.run();
