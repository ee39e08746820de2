import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Segment } from 'stowage';
import { SharedMemory } from 'stowage/node';
import { suite } from 'uvu';
import { SharedCache } from '../../docs/examples/cluster-cache/cache.js';
import { seededRandom } from '../support/random.js';

const EXAMPLE = new URL('../../docs/examples/cluster-cache/', import.meta.url);
const test = suite('example: cluster-cache');

test('prints what its README shows, and leaves no memory behind', () => {
  const options = { encoding: 'utf8', timeout: 120_000 };
  const { status, stdout, stderr, pid } = spawnSync(process.execPath, [fileURLToPath(new URL('main.js', EXAMPLE))], options);
  assert.equal(status, 0, stderr);
  assert.equal(stdout, readFileSync(new URL('README.md', EXAMPLE), 'utf8').match(/```text\n([^`]*)```/)[1]);
  assert.equal(SharedMemory.remove(`cluster-cache-${pid}`), false);
});

test('the cache keeps what a model of it keeps', () => {
  const random = seededRandom(1);
  const segment = Segment.shared({ size: 2 ** 16, maxSize: 2 ** 20 });
  const caches = [new SharedCache(segment, 8), new SharedCache(segment, 8)];
  const model = new Map();
  for (let step = 0; step < 2000; step++) {
    const [cache, key] = [random.pick(caches), `key ${random.below(16)}`];
    const writes = random() < 0.5;
    const value = writes ? `value ${step}` : model.get(key);
    if (writes) cache.set(key, value);
    else assert.equal(cache.get(key), value);
    model.delete(key);
    if (value !== undefined) model.set(key, value);
    if (model.size > 8) model.delete(model.keys().next().value);
    assert.equal(cache.size, model.size);
  }
  segment.validate();
});

test.run();
