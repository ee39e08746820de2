import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { suite } from 'uvu';
import { ALGORITHMS } from './names.js';

const test = suite('bundling algorithms');

test('importing one algorithm bundles no other, and no container', async () => {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  // One of each file: what would keep its neighbours alive is their own declarations.
  const chosen = 'find equal search copy fill unique rotate shuffle partition sort ' +
    'lowerBound merge popHeap clamp nextPermutation reduce iota';
  for (const name of chosen.split(' ')) {
    const stdin = { contents: `export { ${name} } from 'stowage';`, resolveDir };
    const { outputFiles: [{ text }] } = await build({ stdin, bundle: true, write: false, format: 'esm' });
    assert.deepEqual(ALGORITHMS.filter((other) => text.includes(`"${other}"`) && text.includes(`var ${other}`)), [name]);
    assert.doesNotMatch(text, /dist\/(containers|segment|sync)\//, name);
  }
});

test.run();
