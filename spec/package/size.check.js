// Users pay only for what they import. To see what a bundle holds: node spec/package/size.check.js --explain
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import * as stowage from 'stowage';
import { bundleOf } from './bundles.js';

const test = suite('a bundle');

// Kilobytes, minified and gzipped. Both targets are missed, as docs/errors-and-limits.md says; the ceilings only stop growth.
const SIZES = {
  Deque: { ceiling: 13.25, target: 12 },
  TreeMap: { ceiling: 24, target: 19 },
};
const CONTAINERS = Object.keys(stowage).filter((name) => stowage[name].prototype?.clear && !/Allocator|Pool|Segment|Message/.test(name));
const SEGMENT_CODE = /^src\/(segment\/|sync\/|node\/|(memory|storage)\/segment)|\?segment$/;

const segmentCodeIn = ({ files }) => files.filter(({ path }) => SEGMENT_CODE.test(path));

for (const [name, { ceiling, target }] of Object.entries(SIZES)) {
  test(`of ${name} takes at most ${ceiling} KB`, async () => {
    const { gzipped, files } = await bundleOf(name);
    const size = gzipped / 1024;
    console.log(`${name}: ${size.toFixed(1)} KB; the target of ${target} is ${size <= target ? 'met' : 'missed'}`);
    if (process.argv.includes('--explain')) console.table(files);
    assert.ok(size <= ceiling, `It takes ${gzipped} bytes.`);
  });
}

for (const name of CONTAINERS) {
  test(`of ${name} holds no segment code`, async () => assert.deepEqual(segmentCodeIn(await bundleOf(name)), []));
}

test('is checked for every container', () => assert.ok(CONTAINERS.length >= 16, String(CONTAINERS)));

test('of Segment does hold segment code', async () => assert.notDeepEqual(segmentCodeIn(await bundleOf('Segment')), []));

test('of nothing holds nothing', async () => assert.deepEqual((await bundleOf('')).files, []));

test.run();
