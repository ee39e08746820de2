import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { expect, test } from 'vitest';
import testEquality from './equality.cjs';

testEquality(stowage, t, {
  test,
  equalities: { toEqual: (a, b) => expect(a).toEqual(b), toStrictEqual: (a, b) => expect(a).toStrictEqual(b) },
  showsDiffs: ['toEqual', 'toStrictEqual'],
  iterates: true,
});
