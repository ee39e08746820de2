import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { suite } from 'uvu';
import { describeApi, REPORT } from './report.js';

const test = suite('the public API');

test('is what the committed report says', async () => {
  const built = await describeApi();
  assert.match(built, /^export class TreeMap</m);
  if (built === readFileSync(REPORT, 'utf8')) return;
  const { stdout } = spawnSync('diff', ['--unified=2', REPORT, '-'], { input: built, encoding: 'utf8' });
  throw new Error(`The API has changed. If that is meant, run \`npm run api\` and commit the report.\n${stdout ?? ''}`);
});

test.run();
