// Shares a map through the file that it is given, with a second process that runs while the file is open here.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';

const [path, role] = process.argv.slice(2);
const file = MappedFile.openOrCreate(path, { size: 1 << 16, maxSize: 1 << 24 });
const prices = file.findOrConstruct('prices', t.treeMap(t.string, t.f64));

if (role === 'child') {
  file.transaction(() => prices.set('cake', prices.get('tea') + 1));
} else {
  file.transaction(() => prices.set('tea', 2.5));
  const [status] = await once(fork(fileURLToPath(import.meta.url), [path, 'child']), 'exit');
  assert.equal(status, 0);
  assert.deepEqual(file.read(() => [...prices]), [['cake', 3.5], ['tea', 2.5]]);
  console.log('ok');
}
file.close();
