// Run by Jest with no configuration, so as CommonJS in a realm of its own.
const { mkdtempSync } = require('node:fs');
const { join } = require('node:path');
const stowage = require('stowage');
const { MappedFile } = require('stowage/node');
const { map } = require('stowage/std');
const t = require('stowage/types');
const testEquality = require('./equality.cjs');

test('the entry points share their classes', () => {
  expect(map).toBe(stowage.TreeMap);
  expect(MappedFile.prototype).toBeInstanceOf(stowage.Segment);
});

test("Node's own Buffers and the test's Dates are keys", () => {
  expect(new stowage.TreeSet([Buffer.from('b'), Buffer.from('a')]).has(Uint8Array.of(97))).toBe(true);
  expect(new stowage.TreeSet([new Date(1), new Date(2)]).has(new Date(2))).toBe(true);
});

test('a file can be mapped', () => {
  const path = join(mkdtempSync(join(__dirname, 'jest-')), 'prices.stowage');
  const Prices = t.treeMap(t.string, t.f64);
  const created = MappedFile.create(path, { size: 1 << 16 });
  created.construct('prices', Prices, [['tea', 2.5]]);
  created.close();
  const opened = MappedFile.open(path);
  expect(opened.find('prices', Prices).get('tea')).toBe(2.5);
  opened.close();
});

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
