const assert = require('node:assert/strict');
const { Segment, TreeMap } = require('stowage');
const { MappedFile } = require('stowage/node');
const { map } = require('stowage/std');
const t = require('stowage/types');

assert.equal(map, TreeMap);
assert.ok(MappedFile.prototype instanceof Segment);
assert.deepEqual([...Segment.heap({ size: 1 << 16 }).construct('ids', t.treeSet(t.u8), [2, 1])], [1, 2]);
// Bun has the second code for it.
assert.throws(() => require('stowage/dist/errors.js'), { code: /^(ERR_PACKAGE_PATH_NOT_EXPORTED|MODULE_NOT_FOUND)$/ });

import('stowage').then((imported) => {
  assert.equal(imported.TreeMap, TreeMap);
  console.log('ok');
});
