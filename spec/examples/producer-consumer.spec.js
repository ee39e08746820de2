import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { suite } from 'uvu';
import { inDirectory, PATIENCE } from '../sync/support.js';

const EXAMPLE = new URL('../../docs/examples/producer-consumer/', import.meta.url);
const run = (count, TMPDIR) =>
  spawnSync(process.execPath, [fileURLToPath(new URL('main.js', EXAMPLE)), count], { encoding: 'utf8', env: { ...process.env, TMPDIR }, ...PATIENCE });

const test = suite('example: producer-consumer');

test('every order is counted once although a consumer is killed, as its README shows', () => inDirectory((directory) => {
  const totals = { coffee: 0, milk: 0, tea: 0 };
  for (let n = 0; n < 10_000; n++) totals[Object.keys(totals)[n % 3]] += 1 + (n % 5);
  const { status, stdout, stderr } = run('10000', directory);
  assert.equal(status, 0, stderr);
  const lines = stdout.trimEnd().split('\n');
  assert.deepEqual(lines.slice(3), Object.entries(totals).map(([item, total]) => `${item}: ${total}`));
  const [, shown] = readFileSync(new URL('README.md', EXAMPLE), 'utf8').match(/```text\n([^`]*)\n```/);
  assert.deepEqual(lines.toSorted(), shown.split('\n').sort());
  assert.deepEqual(readdirSync(directory), []);
}));

test('a count that is no number is refused', () => {
  const { status, stderr } = run('many');
  assert.equal(status, 2);
  assert.match(stderr, /whole number from 1 up, not many/);
});

test.run();
