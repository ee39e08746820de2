import assert from 'node:assert/strict';
import { FORWARD } from './hosts.js';
import { firstIndex } from './trial.js';

/** `values` with perhaps one changed, and perhaps cut short or extended. */
function nearly(trial, values) {
  const other = values.slice();
  if (other.length > 0 && trial.random() < 0.4) other[trial.random.below(other.length)] = trial.number();
  return trial.random.pick([other, other, other.slice(0, -1), [...other, trial.number()]]);
}

/** The two ranges of `equal` and its kin. Where the second is long enough, it is sometimes given by its start alone. */
function twoRanges(trial, values, others) {
  const [left, right] = [trial.hold(values), trial.hold(others)];
  const open = trial.paired && others.length >= values.length && trial.random() < 0.5;
  const args = [...left.whole, ...(open ? [right.first] : right.whole)];
  return { left, right, args, seen: open ? others.slice(0, values.length) : others };
}

export default function searching(check) {
  const tests = {
    allOf: (values, passes) => values.every(passes),
    anyOf: (values, passes) => values.some(passes),
    noneOf: (values, passes) => !values.some(passes),
    countIf: (values, passes) => values.filter(passes).length,
  };
  for (const [name, model] of Object.entries(tests)) {
    check(name, {}, (trial) => {
      const { whole, values } = trial.hold();
      assert.equal(trial.call(...whole, trial.predicate), model(values, trial.passes));
      trial.atMost(trial.length);
    });
  }

  check('forEach', {}, (trial) => {
    const { whole, values } = trial.hold();
    const seen = [];
    const callback = trial.counted((...args) => seen.push(...args));
    assert.equal(trial.call(...whole, callback), callback);
    assert.deepEqual(seen, values);
  });

  check('forEachN', {}, (trial) => {
    const [subject, count, seen] = [trial.hold(), trial.index(), []];
    assert.equal(subject.indexOf(trial.call(subject.from, count, trial.counted((n) => seen.push(n)))), count);
    assert.deepEqual(seen, subject.values.slice(0, count));
  });

  check('count', {}, (trial) => {
    const { whole, values } = trial.hold();
    const sought = trial.sought(values);
    assert.equal(trial.call(...whole, trial.encode(sought)), values.filter((n) => n === sought).length);
  });

  check('find', {}, (trial) => {
    const subject = trial.hold();
    const sought = trial.sought(subject.values);
    const found = trial.call(...subject.whole, trial.encode(sought));
    assert.equal(subject.indexOf(found), firstIndex(trial.length, (i) => subject.values[i] === sought));
  });

  for (const [name, wanted] of [['findIf', true], ['findIfNot', false]]) {
    check(name, {}, (trial) => {
      const subject = trial.hold();
      const index = firstIndex(trial.length, (i) => trial.passes(subject.values[i]) === wanted);
      assert.equal(subject.indexOf(trial.call(...subject.whole, trial.predicate)), index);
      trial.atMost(index + 1);
    });
  }

  check('contains', {}, (trial) => {
    const { whole, values } = trial.hold();
    const sought = trial.sought(values);
    assert.equal(trial.call(...whole, trial.encode(sought)), values.includes(sought));
  });

  const orEnd = (index, values) => (index < 0 ? values.length : index);

  check('findLast', { needs: FORWARD }, (trial) => {
    const subject = trial.hold();
    const { values } = subject;
    const sought = trial.sought(values);
    assert.equal(subject.indexOf(trial.call(...subject.whole, trial.encode(sought))), orEnd(values.lastIndexOf(sought), values));
  });

  for (const [name, wanted] of [['findLastIf', true], ['findLastIfNot', false]]) {
    check(name, { needs: FORWARD }, (trial) => {
      const subject = trial.hold();
      const index = subject.values.findLastIndex((n) => trial.passes(n) === wanted);
      assert.equal(subject.indexOf(trial.call(...subject.whole, trial.predicate)), orEnd(index, subject.values));
      trial.atMost(trial.length - (trial.host.category > FORWARD ? Math.max(index, 0) : 0));
    });
  }

  const occursAt = (trial, values, pattern, start) =>
    start >= 0 && start + pattern.length <= values.length && pattern.every((n, i) => trial.same(values[start + i], n));

  check('containsSubrange', { needs: FORWARD }, (trial) => {
    const { whole, values } = trial.hold();
    const start = trial.index();
    const pattern = nearly(trial, values.slice(start, start + trial.random.below(4)));
    const expected = [0, ...values.keys()].some((i) => occursAt(trial, values, pattern, i));
    assert.equal(trial.call(...whole, ...trial.hold(pattern).whole, trial.equals), expected);
    trial.atMost(values.length * pattern.length);
  });

  check('startsWith', {}, (trial) => {
    const { whole, values } = trial.hold();
    const prefix = nearly(trial, values.slice(0, trial.index()));
    assert.equal(trial.call(...whole, ...trial.hold(prefix).whole, trial.equals), occursAt(trial, values, prefix, 0));
    trial.atMost(Math.min(values.length, prefix.length));
  });

  check('endsWith', { needs: FORWARD }, (trial) => {
    const { whole, values } = trial.hold();
    const suffix = nearly(trial, values.slice(trial.index()));
    const expected = occursAt(trial, values, suffix, values.length - suffix.length);
    assert.equal(trial.call(...whole, ...trial.hold(suffix).whole, trial.equals), expected);
    trial.atMost(Math.min(values.length, suffix.length));
  });

  check('findFirstOf', {}, (trial) => {
    const [subject, candidates] = [trial.hold(), trial.numbers(trial.random.below(3))];
    const given = trial.host.category >= FORWARD ? trial.hold(candidates).whole : [candidates];
    const index = firstIndex(trial.length, (i) => candidates.some((n) => trial.same(subject.values[i], n)));
    assert.equal(subject.indexOf(trial.call(...subject.whole, ...given, trial.equals)), index);
    trial.atMost(trial.length * candidates.length);
  });

  check('adjacentFind', { needs: FORWARD }, (trial) => {
    const subject = trial.hold();
    const { values } = subject;
    const index = firstIndex(trial.length, (i) => i + 1 < values.length && trial.same(values[i], values[i + 1]));
    assert.equal(subject.indexOf(trial.call(...subject.whole, trial.equals)), index);
    trial.atMost(Math.min(index + 1, trial.length - 1));
  });

  for (const name of ['search', 'findEnd']) {
    check(name, { needs: FORWARD }, (trial) => {
      const subject = trial.hold();
      const { values } = subject;
      const start = trial.index();
      const pattern = nearly(trial, values.slice(start, start + trial.random.below(4)));
      const places = [...values.keys()].filter((i) => pattern.every((n, j) => i + j < values.length && trial.same(values[i + j], n)));
      const index = name === 'search' ? places[0] : pattern.length > 0 ? places.at(-1) : undefined;
      assert.equal(subject.indexOf(trial.call(...subject.whole, ...trial.hold(pattern).whole, trial.equals)), index ?? values.length);
      trial.atMost(values.length * pattern.length);
    });
  }

  check('searchN', { needs: FORWARD }, (trial) => {
    const [subject, count] = [trial.hold(), trial.random.below(4)];
    const { values } = subject;
    const sought = trial.sought(values);
    const index = firstIndex(trial.length, (i) => values.slice(i, i + count).filter((n) => trial.same(n, sought)).length === count);
    assert.equal(subject.indexOf(trial.call(...subject.whole, count, trial.encode(sought), trial.equals)), index);
    trial.atMost(trial.length);
  });

  check('mismatch', {}, (trial) => {
    const values = trial.numbers();
    const { left, right, args, seen } = twoRanges(trial, values, nearly(trial, values));
    const index = firstIndex(Math.min(values.length, seen.length), (i) => !trial.same(values[i], seen[i]));
    const [mine, theirs] = trial.call(...args, trial.equals);
    assert.deepEqual([left.indexOf(mine), right.indexOf(theirs)], [index, index]);
    trial.atMost(index + 1);
  });

  check('equal', {}, (trial) => {
    const values = trial.numbers();
    const { args, seen } = twoRanges(trial, values, nearly(trial, values));
    assert.equal(trial.call(...args, trial.equals), values.length === seen.length && values.every((n, i) => trial.same(n, seen[i])));
    trial.atMost(Math.min(values.length, seen.length));
  });

  check('isPermutation', { needs: FORWARD }, (trial) => {
    const values = trial.numbers();
    const { args, seen } = twoRanges(trial, values, nearly(trial, values.toSorted(() => trial.random() - 0.5)));
    const [mine, theirs] = [values.toSorted(trial.order), seen.toSorted(trial.order)];
    assert.equal(trial.call(...args, trial.equals), mine.length === theirs.length && mine.every((n, i) => trial.same(n, theirs[i])));
  });

  check('lexicographicalCompare', {}, (trial) => {
    const values = trial.numbers();
    const others = nearly(trial, values);
    const common = Math.min(values.length, others.length);
    const index = firstIndex(common, (i) => !trial.same(values[i], others[i]));
    const expected = index < common ? trial.order(values[index], others[index]) < 0 : values.length < others.length;
    assert.equal(trial.call(...trial.hold(values).whole, ...trial.hold(others).whole, trial.compare), expected);
    trial.atMost(common);
  });
}
