import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Segment, SegmentFormatError } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';

const test = suite('the reader, on damaged files');

/** Runs fuzz.js in a process of its own, which must end, under a memory cap, having met no error but a StowageError. */
function fuzz(mode, count) {
  const directory = mkdtempSync(join(tmpdir(), 'stowage-fuzz-'));
  const args = ['--max-old-space-size=128', fileURLToPath(new URL('./fuzz.js', import.meta.url)), mode, '0', String(count)];
  const options = { encoding: 'utf8', timeout: 600_000, killSignal: 'SIGKILL', env: { ...process.env, TMPDIR: directory } };
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, options);
  rmSync(directory, { recursive: true });
  const lastLine = stdout.trimEnd().split('\n').at(-1);
  assert.equal(status, 0, `It ended with ${signal ?? status} at ${lastLine}.\n${stderr}`);
  const tally = JSON.parse(lastLine);
  assert.deepEqual(tally.faults, []);
  assert.ok(tally.peakBytes < 2 ** 29, `It took ${tally.peakBytes} bytes.`);
  return tally;
}

test('it survives damage at random', () => {
  const { opened, valid } = fuzz('random', 200);
  assert.ok(opened > 100 && opened - valid > 50, `The damage must get past the header, and matter: ${opened} opened, ${valid} valid.`);
});

test('it survives any one link that leads past the end of the file', () => {
  const { opened, valid } = fuzz('links', Infinity);
  assert.ok(opened - valid > 400, `Most of the words must be links: ${opened} opened, ${valid} valid.`);
});

test('a search that meets a stored key without a place in the order reports damage', () => {
  for (const setOf of [t.treeSet, t.flatSet]) {
    const segment = Segment.heap({ size: 1 << 16 });
    const set = segment.construct('days', setOf(t.date), [new Date(12_345)]);
    assert.throws(() => set.has('no date'), TypeError);
    const doubles = new Float64Array(segment.buffer);
    doubles[doubles.indexOf(12_345)] = NaN;
    assert.throws(() => set.has(new Date(0)), SegmentFormatError);
  }
});

test.run();
