import assert from 'node:assert';
import { test } from 'node:test';
import { expect } from 'chai';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import testEquality from './equality.cjs';

testEquality(stowage, t, {
  test,
  equalities: { deepEqual: assert.deepEqual, deepStrictEqual: assert.deepStrictEqual, chai: (a, b) => expect(a).to.deep.equal(b) },
  showsDiffs: ['deepStrictEqual'],
});
