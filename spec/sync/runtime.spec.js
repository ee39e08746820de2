import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Segment } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { inDirectory, PATIENCE } from './support.js';

const PROGRAM = fileURLToPath(new URL('./programs.js', import.meta.url));
const run = (...args) => execFileSync(process.execPath, [PROGRAM, ...args], { encoding: 'utf8', stdio: 'pipe', ...PATIENCE });

const test = suite('waits and their runtime');

test('an async wait keeps Node alive until it ends, and no longer', () => {
  assert.equal(run('lastWork'), 'lock permit condition message');
});

test('a thread that may not block is refused the blocking forms, and served by the others', () => {
  assert.equal(run('mainThread'), `${'UnsupportedError '.repeat(4)}served`);
});

test('a step of the wall clock moves no deadline', () => {
  assert.equal(run('steppingClock'), 'on time');
});

test('a lock that is held in a snapshot of another process does not pass for our own', () => inDirectory((directory) => {
  const path = join(directory, 'snapshot');
  const segment = Segment.heap({ size: 1 << 16 });
  segment.construct('mutex', t.mutex);
  writeFileSync(path, segment.snapshot());
  assert.deepEqual([run('lockAndSave', path), run('lockAndSave', path)], ['false', 'true']);
}));

test.run();
