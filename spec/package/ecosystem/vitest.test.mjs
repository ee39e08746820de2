import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { beforeAll, describe, expect, test } from 'vitest';
import testEquality from './equality.cjs';

const tool = {
  test,
  equalities: { toEqual: (a, b) => expect(a).toEqual(b), toStrictEqual: (a, b) => expect(a).toStrictEqual(b) },
  showsDiffs: ['toEqual', 'toStrictEqual'],
};

testEquality(stowage, t, { ...tool, iterates: true });

describe('with the tester of the recipes', () => {
  beforeAll(() => expect.addEqualityTesters([testEquality.ignoringOrder(stowage)]));
  testEquality(stowage, t, tool);
});
