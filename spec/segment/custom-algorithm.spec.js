import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { bestFit } from '../../docs/examples/best-fit.js';
import { scenes } from '../node/support.js';
import { assertOneFreeBlock } from './support.js';

const test = scenes('custom memory algorithms');
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const missing = { name: 'UnsupportedError', message: /custom memory algorithm "best-fit"\./ };

test('the manual shows the algorithm that the specs run', () => {
  assert.ok(read('../../docs/segments.md').includes(read('../../docs/examples/best-fit.js').replace('export ', '')));
});

test('the candidates are exactly the free blocks that fit, and the allocation goes where the algorithm says', () => {
  let seen;
  const choose = (candidates, bytes) => (seen = { bytes, blocks: [...candidates].sort((a, b) => a.offset - b.offset) }).blocks.at(-2) ?? seen.blocks[0];
  const segment = Segment.heap({ size: 1 << 16, algorithm: { name: 'last hole', choose } });
  const holes = [104, 32, 808, 96, 400].map((bytes) => [{ offset: segment.allocate(bytes), bytes }, segment.allocate(8)][0]);
  for (const { offset } of holes) segment.deallocate(offset);
  assert.equal(segment.allocate(99), holes[4].offset);
  assert.deepEqual([seen.bytes, seen.blocks.slice(0, -1)], [104, [holes[0], holes[2], holes[4]]]);
});

test('memory opens only with the algorithm that it was made with', () => {
  const segment = Segment.shared({ size: 1 << 16, algorithm: bestFit });
  segment.construct('n', t.u8, 7);
  const openers = [(options) => Segment.restore(segment.snapshot(), options), (options) => Segment.attach(segment.buffer, options)];
  for (const open of [...openers, (options) => Segment.attach(structuredClone(segment.buffer), options)]) {
    assert.throws(() => open(), missing);
    assert.throws(() => open({ algorithm: { ...bestFit, name: 'worst-fit' } }), /"best-fit", not "worst-fit"/);
    const opened = open({ algorithm: bestFit });
    assert.deepEqual([opened.customAlgorithm, opened.find('n', t.u8).value], [bestFit, 7]);
  }
  const small = Segment.heap({ size: 1 << 13, algorithm: bestFit }).snapshot();
  Segment.restore(small, { shared: true, algorithm: bestFit }).validate();
  assert.equal(Segment.restore(Segment.heap({ size: 1 << 14 }).snapshot(), { algorithm: bestFit }).customAlgorithm, undefined);
});

test('so does a file, and the command says which algorithm it lacks', (scene) => {
  MappedFile.create(scene.path, { size: 1 << 16, algorithm: bestFit }).close();
  assert.throws(() => MappedFile.open(scene.path), missing);
  assert.throws(() => MappedFile.openOrCreate(scene.path, { size: 1 << 16 }), missing);
  assert.equal(scene.keep(MappedFile.open(scene.path, { algorithm: bestFit, readOnly: true })).customAlgorithm, bestFit);
  assert.equal(scene.keep(MappedFile.openOrCreate(scene.path, { size: 1 << 16, algorithm: bestFit })).customAlgorithm, bestFit);
  const command = fileURLToPath(new URL(`../../${JSON.parse(read('../../package.json')).bin.stowage}`, import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, [command, 'inspect', scene.path], { encoding: 'utf8' });
  assert.notEqual(status, 0);
  assert.match(stderr, missing.message);
});

test('an algorithm that misbehaves fails the allocation, and harms nothing', () => {
  for (const kind of ['heap', 'shared']) {
    let choose = bestFit.choose;
    const segment = Segment[kind]({ size: 1 << 16, algorithm: { name: 'unruly', choose: (...values) => choose(...values) } });
    const ref = segment.construct('n', t.u8);
    const offset = segment.allocate(8);
    let stale;
    const uses = [() => segment.allocate(8), () => segment.deallocate(offset), () => segment.stats(), () => ref.value++];
    const cases = [
      [() => undefined, /must return one of its candidates/],
      [(candidates) => ({ ...([stale] = candidates, stale) }), /must return one of its candidates/],
      [() => stale, /must return one of its candidates/],
      [() => assert.fail('its own error'), /its own error/],
      ...uses.map((use) => [use, /must not use its segment/]),
    ];
    for (const [unruly, message] of cases) {
      choose = unruly;
      assert.throws(() => segment.allocate(100), message);
      assert.throws(() => segment.transaction(() => segment.allocate(100)), message);
    }
    assert.equal(ref.value, 0);
    ref.dispose();
    segment.deallocate(offset);
    assertOneFreeBlock(segment);
  }
});

test('a bad algorithm is refused', () => {
  for (const algorithm of [{}, { name: 'a' }, ...['', 'é', 'a\0', 'a'.repeat(65)].map((name) => ({ ...bestFit, name }))]) {
    assert.throws(() => Segment.heap({ size: 1 << 16, algorithm }), TypeError);
  }
  assert.throws(() => Segment.attach(Segment.heap({ size: 1 << 16 }).buffer, { algorithm: 'tlsf' }), /A built-in one needs no option/);
});

test.run();
