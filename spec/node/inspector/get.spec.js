import assert from 'node:assert/strict';
import * as t from 'stowage/types';
import { BY_LAST_LETTERS, containerTypes } from '../maintenance/sample.js';
import { stowage, stowageHere, suiteWithFiles } from './support.js';

const test = suiteWithFiles('stowage get');

test('every container gives the values under a key, or the element at an index', ({ fileWith }) => {
  const types = containerTypes(t.string, t.u8, BY_LAST_LETTERS).filter(({ description }) => !/allocator/.test(description));
  const entries = [['az', 1], ['12', 2], ['za', 3], ['12', 4]];
  const cases = [];
  const path = fileWith((file) => {
    for (const type of types) {
      const isMap = type.parts.length > 1;
      const container = file.construct(type.description, type, isMap ? entries : entries.map(([key]) => key));
      const elements = [...container];
      const values = isMap ? elements.filter(([key]) => key === '12').map(([, value]) => value) : elements.filter((key) => key === '12');
      if ('has' in container) cases.push([type.description, '12', values]);
      else cases.push([type.description, '2', [elements[2]]], [type.description, '-1', [elements[3]]]);
    }
  });
  for (const [name, key, values] of cases) {
    assert.equal(stowageHere('get', path, name, '--', key), values.map((value) => `${JSON.stringify(value)}\n`).join(''), name);
    assert.throws(() => stowageHere('get', path, name, '4'), /has no (key "4"|index 4: its length is 4)/);
  }
});

test('a key is written as dump prints it, or plainly', ({ fileWith }) => {
  const cases = [
    [t.f32, 0.1, ['0.1']], [t.u64, 2n ** 63n + 1n, ['9223372036854775809', '{"$bigint":"9223372036854775809"}']],
    [t.date, new Date(0), ['1970-01-01', '1970-01-01T01:00+01:00', '1969-12-31 22:30:00.000000-0130', '{"$date":"1970-01-01T00:00:00.000Z"}']],
    [t.tuple(t.string, t.bool), ['a', true], ['["a", true]']], [t.flyweight(t.string), '"null"', ['"null"']],
    [t.enum(['1', 'two']), '1', ['1']], [t.nullable(t.string), null, ['null']], [t.nullable(t.string), 'null', ['"null"']],
    [t.nullable(t.string), 'tea', ['tea']], [t.bytes, Uint8Array.of(1), ['{"$bytes":"AQ=="}']],
  ];
  const path = fileWith((file) => cases.forEach(([type, key], i) => file.construct(`${i}`, t.hashMap(type, t.u8), [[key, i]])));
  for (const [i, [, , spellings]] of cases.entries()) for (const text of spellings) assert.equal(stowageHere('get', path, `${i}`, text), `${i}\n`);
  assert.throws(() => stowageHere('get', path, '0', 'tea'), /"tea" is not a key of the type f32/);
});

test('a missing key, and an object without keys, are failures', ({ fileWith }) => {
  const path = fileWith((file) => [file.construct('set', t.treeSet(t.u8)), file.construct('one', t.u8), file.construct('list', t.list(t.u8))]);
  assert.deepEqual(stowage('get', path, 'set', '1'), { status: 1, stdout: '', stderr: 'stowage: "set" has no key "1".\n' });
  assert.throws(() => stowageHere('get', path, 'one', '1'), /has no keys. "stowage dump" prints it/);
  assert.throws(() => stowageHere('get', path, 'list', 'first'), /KEY is an index/);
  assert.throws(() => stowageHere('get', path, 'set'), /get takes a FILE and a NAME and a KEY/);
});

test.run();
