import assert from 'node:assert/strict';
import { next } from 'stowage';
import { OwnOutput } from '../../iterators/own-iterators.js';
import { BIDIRECTIONAL, FORWARD, RANDOM_ACCESS } from './hosts.js';
import { assertSameElements } from './trial.js';

const IN_PLACE = { needs: FORWARD, mutates: true };
const NEW = 999;

const rotated = (values, middle) => [...values.slice(middle), ...values.slice(0, middle)];
const withoutRepeats = (values, same) => values.filter((n, i) => i === 0 || !same(values[i - 1], n));

/** The two ways to pick elements, by value and by predicate: the suffix of the name, and the argument with its model. */
const SELECTORS = [
  ['', (trial, values) => {
    const sought = trial.sought(values);
    return [trial.encode(sought), (n) => n === sought];
  }],
  ['If', (trial) => [trial.predicate, trial.passes]],
];

/** Checks that `kept` stands in front, up to `result`, and that the other elements are behind it. */
function assertCompacted(subject, result, kept) {
  assert.deepEqual(subject.now().slice(0, subject.indexOf(result)), kept);
  assertSameElements(subject.now(), subject.values);
}

function copying(check) {
  check('copy', {}, (trial) => {
    const { whole, values } = trial.hold();
    trial.writes(values, whole);
  });

  check('copy', IN_PLACE, (trial) => {
    const [subject, gap] = [trial.hold(trial.numbers(), true), trial.index()];
    assert.equal(subject.indexOf(trial.call(next(subject.first, gap), subject.last, subject.first)), trial.length - gap);
    assert.deepEqual(subject.now(), subject.values.slice().copyWithin(0, gap));
  });

  check('copyBackward', { needs: BIDIRECTIONAL, mutates: true }, (trial) => {
    const [subject, gap] = [trial.hold(), trial.index()];
    const result = trial.call(subject.first, next(subject.first, trial.length - gap), subject.whole.at(-1));
    assert.deepEqual([subject.indexOf(result), subject.now()], [gap, subject.values.slice().copyWithin(gap, 0)]);
  });

  check('copyBackward', { needs: BIDIRECTIONAL }, (trial) => {
    const { whole, values } = trial.hold();
    const target = ['spare', ...values.map(() => 0)];
    assert.equal(trial.call(...whole, target).prev().value, 'spare');
    assert.deepEqual(target.slice(1).map((element) => trial.decode(element)), values);
  });

  check('copyIf', {}, (trial) => {
    const { whole, values } = trial.hold();
    trial.writes(values.filter(trial.passes), whole, trial.predicate);
    assert.equal(trial.calls, trial.length);
  });

  check('copyN', {}, (trial) => {
    const [{ from, values }, count] = [trial.hold(), trial.index()];
    trial.writes(values.slice(0, count), [from, count]);
  });

  check('reverseCopy', { needs: BIDIRECTIONAL }, (trial) => {
    const { whole, values } = trial.hold();
    trial.writes(values.toReversed(), whole);
  });

  check('rotateCopy', { needs: FORWARD }, (trial) => {
    const [subject, middle] = [trial.hold(), trial.index()];
    trial.writes(rotated(subject.values, middle), subject.splitAt(middle));
  });

  check('uniqueCopy', {}, (trial) => {
    const { whole, values } = trial.hold();
    trial.writes(withoutRepeats(values, trial.same), whole, trial.equals);
    trial.atMost(trial.length - 1);
  });

  check('transform', {}, (trial) => {
    const { whole, values } = trial.hold();
    trial.writes(values.map((n) => n + 10), whole, trial.operation((n) => n + 10));
    assert.equal(trial.calls, trial.length);

    const [left, right] = [trial.hold(), trial.hold(trial.numbers(trial.random.pick([trial.length, trial.index()])))];
    const other = right.values.length === trial.length ? [right.from] : right.whole;
    trial.writes(right.values.map((n, i) => 3 * left.values[i] - n), [...left.whole, ...other], trial.operation((a, b) => 3 * a - b));
  });

  check('sample', {}, (trial) => {
    const values = trial.numbers().map((_, i) => i);
    const [count, out] = [trial.random.below(trial.length + 3), new OwnOutput()];
    assert.equal(trial.call(...trial.hold(values).whole, out, count, trial.random).index, Math.min(count, trial.length));
    const chosen = out.written.map((element) => trial.decode(element));
    assert.deepEqual(chosen, values.filter((n) => chosen.includes(n)));
  });
}

function overwriting(check) {
  check('fill', IN_PLACE, (trial) => {
    const subject = trial.hold();
    trial.call(...subject.whole, trial.encode(NEW));
    assert.deepEqual(subject.now(), subject.values.map(() => NEW));
  });

  check('fillN', IN_PLACE, (trial) => trial.writes(new Array(trial.length).fill(NEW), [], trial.length, trial.encode(NEW)));

  check('generate', IN_PLACE, (trial) => {
    const subject = trial.hold();
    trial.call(...subject.whole, trial.operation(() => trial.calls));
    assert.deepEqual(subject.now(), subject.values.map((_, i) => i + 1));
  });

  check('generateN', IN_PLACE, (trial) => {
    trial.writes(trial.numbers().map((_, i) => i + 1), [], trial.length, trial.operation(() => trial.calls));
  });

  for (const [suffix, select] of SELECTORS) {
    check(`replace${suffix}`, IN_PLACE, (trial) => {
      const subject = trial.hold();
      const [argument, picks] = select(trial, subject.values);
      trial.call(...subject.whole, argument, trial.encode(NEW));
      assert.deepEqual(subject.now(), subject.values.map((n) => (picks(n) ? NEW : n)));
      trial.atMost(trial.length);
    });

    check(`replaceCopy${suffix}`, {}, (trial) => {
      const { whole, values } = trial.hold();
      const [argument, picks] = select(trial, values);
      trial.writes(values.map((n) => (picks(n) ? NEW : n)), whole, argument, trial.encode(NEW));
      trial.atMost(trial.length);
    });

    check(`remove${suffix}`, IN_PLACE, (trial) => {
      const subject = trial.hold();
      const [argument, picks] = select(trial, subject.values);
      assertCompacted(subject, trial.call(...subject.whole, argument), subject.values.filter((n) => !picks(n)));
      trial.atMost(trial.length);
    });

    check(`removeCopy${suffix}`, {}, (trial) => {
      const { whole, values } = trial.hold();
      const [argument, picks] = select(trial, values);
      trial.writes(values.filter((n) => !picks(n)), whole, argument);
      trial.atMost(trial.length);
    });
  }

  check('unique', IN_PLACE, (trial) => {
    const subject = trial.hold();
    assertCompacted(subject, trial.call(...subject.whole, trial.equals), withoutRepeats(subject.values, trial.same));
    trial.atMost(trial.length - 1);
  });
}

function reordering(check) {
  check('swapRanges', IN_PLACE, (trial) => {
    const [left, right] = [trial.hold(), trial.hold(trial.numbers(trial.random.below(trial.length + 3)))];
    const common = Math.min(trial.length, right.values.length);
    const result = trial.call(...left.whole, ...(right.values.length > trial.length ? [right.from] : right.whole));
    assert.equal(right.indexOf(result), common);
    assert.deepEqual(left.now(), [...right.values.slice(0, common), ...left.values.slice(common)]);
    assert.deepEqual(right.now(), [...left.values.slice(0, common), ...right.values.slice(common)]);
  });

  check('iterSwap', IN_PLACE, (trial) => {
    const [subject, i, j] = [trial.hold(trial.numbers(trial.length + 1)), trial.index(), trial.index()];
    const { values, first } = subject;
    trial.call(next(first, i), next(first, j));
    assert.deepEqual(subject.now(), values.with(i, values[j]).with(j, values[i]));
  });

  check('reverse', { needs: BIDIRECTIONAL, mutates: true }, (trial) => {
    const subject = trial.hold();
    trial.call(...subject.whole);
    assert.deepEqual(subject.now(), subject.values.toReversed());
  });

  check('rotate', IN_PLACE, (trial) => {
    const [subject, middle] = [trial.hold(), trial.index()];
    assert.equal(subject.indexOf(trial.call(...subject.splitAt(middle))), trial.length - middle);
    assert.deepEqual(subject.now(), rotated(subject.values, middle));
  });

  check('shiftLeft', IN_PLACE, (trial) => {
    const [subject, count] = [trial.hold(), trial.random.below(trial.length + 2)];
    assertCompacted(subject, trial.call(...subject.whole, count), subject.values.slice(count));
  });

  check('shiftRight', IN_PLACE, (trial) => {
    const [subject, count] = [trial.hold(), trial.random.below(trial.length + 2)];
    const start = subject.indexOf(trial.call(...subject.whole, count));
    assert.deepEqual(subject.now().slice(start), subject.values.slice(0, Math.max(0, trial.length - count)));
    assertSameElements(subject.now(), subject.values);
  });

  check('shuffle', { needs: RANDOM_ACCESS, mutates: true }, (trial) => {
    const subject = trial.hold();
    trial.call(...subject.whole, trial.random);
    assertSameElements(subject.now(), subject.values);
    if (trial.length > 20) assert.notDeepEqual(subject.now(), subject.values);
  });
}

export default function modifying(check) {
  copying(check);
  overwriting(check);
  reordering(check);
}
