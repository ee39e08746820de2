// Users pay only for what they import. To see what a bundle holds: node spec/package/size.check.js --explain
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { suite } from 'uvu';
import { ROOT } from '../support/project.js';

const test = suite('a bundle');

// Bytes, minified and gzipped. Both goals are missed, as docs/errors-and-limits.md says; the ceilings keep the gap from growing.
const SIZES = {
  Deque: { goal: 5 * 1024, ceiling: 10.5 * 1024 },
  TreeMap: { goal: 9 * 1024, ceiling: 17.5 * 1024 },
};
const HEAP_CONTAINERS = [
  'Vector', 'Deque', 'List', 'Stack', 'Queue', 'PriorityQueue', 'HashSet', 'HashMap',
  'TreeSet', 'TreeMultiSet', 'TreeMap', 'TreeMultiMap', 'FlatSet', 'FlatMultiSet', 'FlatMap', 'FlatMultiMap',
];
const SEGMENT_CODE = /^dist\/(segment\/|sync\/|node\/|memory\/segment-)/;

/** Bundles one export. Gives the gzipped size, and the minified bytes that each file adds, most first. */
async function bundleOf(name) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export { ${name} } from 'stowage';`, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    minify: true,
    format: 'esm',
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const files = Object.entries(inputs)
    .map(([path, { bytesInOutput }]) => ({ path, bytes: bytesInOutput }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes);
  return { gzipped: gzipSync(outputFiles[0].contents, { level: 9 }).length, files };
}

const segmentCodeIn = ({ files }) => files.filter(({ path }) => SEGMENT_CODE.test(path));

for (const [name, { goal, ceiling }] of Object.entries(SIZES)) {
  test(`of ${name} takes at most ${ceiling} bytes`, async () => {
    const { gzipped, files } = await bundleOf(name);
    console.log(`${name}: ${gzipped} bytes; the goal of ${goal} is ${gzipped <= goal ? 'met' : 'MISSED'}`);
    if (process.argv.includes('--explain')) console.table(files);
    assert.ok(gzipped <= ceiling, `It takes ${gzipped}.`);
  });
}

for (const name of HEAP_CONTAINERS) {
  test(`of ${name} holds no segment code`, async () => assert.deepEqual(segmentCodeIn(await bundleOf(name)), []));
}

test('of Segment does hold segment code', async () => assert.notDeepEqual(segmentCodeIn(await bundleOf('Segment')), []));

test.run();
