import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { suite } from 'uvu';

const test = suite('the declarations');

test('tsd accepts what must compile, and refuses what must not', () => {
  const cli = join(dirname(createRequire(import.meta.url).resolve('tsd')), 'cli.js');
  const args = [cli, '--typings', 'dist/entries/index.d.ts', '--files', 'spec/types/*.test-d.ts'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', env: { ...process.env, NODE_V8_COVERAGE: '' } });
  assert.equal(status, 0, stdout + stderr);
});

test.run();
