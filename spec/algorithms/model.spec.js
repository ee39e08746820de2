import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { ALGORITHMS } from './names.js';
import modifying from './model/modifying.js';
import numeric from './model/numeric.js';
import ordering from './model/ordering.js';
import searching from './model/searching.js';
import { checked, modelChecks } from './model/trial.js';

const test = suite('each algorithm against its model');

for (const family of [searching, modifying, ordering, numeric]) family(modelChecks(test));

test('every algorithm has a model', () => {
  assert.deepEqual([...checked].sort(), ALGORITHMS.toSorted());
});

test.run();
