import assert from 'node:assert/strict';
import { BIDIRECTIONAL, FORWARD } from './hosts.js';

const plus = (a, b) => a + b;
/** Its result shows the order of its arguments and of the calls. */
const mix = (a, b) => (3 * a + b + 3000) % 1009;

/** An operation with its model. For numbers it is sometimes left out, and `standard` is what must then happen. */
function someOperation(trial, standard) {
  return trial.numeric && trial.random() < 0.5 ? [undefined, standard] : [trial.operation(mix), mix];
}

function runningTotals(values, model) {
  return values.map((_, i) => values.slice(0, i + 1).reduce((total, n) => model(total, n)));
}

export default function numeric(check) {
  check('iota', { needs: FORWARD, mutates: true, only: (host) => host.coding.numeric }, (trial) => {
    const subject = trial.hold();
    trial.call(...subject.whole, trial.encode(-2));
    assert.deepEqual(subject.now(), subject.values.map((_, i) => i - 2));
  });

  for (const name of ['accumulate', 'reduce']) {
    check(name, {}, (trial) => {
      const [{ whole, values }, [operation, model]] = [trial.hold(), someOperation(trial, plus)];
      assert.equal(trial.decode(trial.call(...whole, trial.encode(7), operation)), values.reduce((total, n) => model(total, n), 7));
    });
  }

  check('foldLeft', {}, (trial) => {
    const { whole, values } = trial.hold();
    assert.equal(trial.decode(trial.call(...whole, trial.encode(7), trial.operation(mix))), values.reduce((total, n) => mix(total, n), 7));
  });

  check('foldRight', { needs: BIDIRECTIONAL }, (trial) => {
    const { whole, values } = trial.hold();
    const expected = values.reduceRight((total, n) => mix(n, total), 7);
    assert.equal(trial.decode(trial.call(...whole, trial.encode(7), trial.operation(mix))), expected);
  });

  check('reduce', { only: (host) => host.coding.numeric }, (trial) => {
    const { whole, values } = trial.hold();
    assert.equal(trial.call(...whole), trial.encode(values.reduce(plus, 0)));
  });

  for (const name of ['innerProduct', 'transformReduce']) {
    check(name, {}, (trial) => {
      const [left, right, [add, model]] = [trial.hold(), trial.hold(trial.numbers(trial.length + 1)), someOperation(trial, plus)];
      const multiply = add ? (a, b) => a - b : (a, b) => a * b;
      const result = trial.call(...left.whole, right.from, trial.encode(7), ...(add ? [add, trial.operation(multiply)] : []));
      assert.equal(trial.decode(result), left.values.reduce((total, n, i) => model(total, multiply(n, right.values[i])), 7));
    });
  }

  check('transformReduce', {}, (trial) => {
    const { whole, values } = trial.hold();
    const result = trial.call(...whole, trial.encode(7), trial.operation(mix), trial.operation((n) => 2 * n));
    assert.equal(trial.decode(result), values.reduce((total, n) => mix(total, 2 * n), 7));
  });

  const scans = {
    partialSum: [plus, runningTotals],
    inclusiveScan: [plus, runningTotals],
    adjacentDifference: [(a, b) => a - b, (values, model) => values.map((n, i) => (i === 0 ? n : model(n, values[i - 1])))],
  };
  for (const [name, [standard, expect]] of Object.entries(scans)) {
    check(name, {}, (trial) => {
      const [{ whole, values }, [operation, model]] = [trial.hold(), someOperation(trial, standard)];
      trial.writes(expect(values, model), whole, operation);
      trial.atMost(trial.length - 1);
    });

    check(name, { needs: FORWARD, mutates: true }, (trial) => {
      const subject = trial.hold();
      trial.call(...subject.whole, subject.from, trial.operation(mix));
      assert.deepEqual(subject.now(), expect(subject.values, mix));
    });
  }

  check('inclusiveScan', {}, (trial) => {
    const { whole, values } = trial.hold();
    trial.writes(runningTotals([7, ...values], mix).slice(1), whole, trial.operation(mix), trial.encode(7));
  });

  check('exclusiveScan', {}, (trial) => {
    const [{ whole, values }, [operation, model]] = [trial.hold(), someOperation(trial, plus)];
    trial.writes(runningTotals([7, ...values], model).slice(0, -1), whole, trial.encode(7), operation);
  });
}
