import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { suite } from 'uvu';

const test = suite('the reader, on damaged files');
const CASES = 200;

test('it ends, under a memory cap, with a result or a StowageError', () => {
  const directory = mkdtempSync(join(tmpdir(), 'stowage-fuzz-'));
  const args = ['--max-old-space-size=128', fileURLToPath(new URL('./fuzz.js', import.meta.url)), '1', String(CASES)];
  const options = { encoding: 'utf8', timeout: 300_000, killSignal: 'SIGKILL', env: { ...process.env, TMPDIR: directory } };
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, options);
  rmSync(directory, { recursive: true });
  const lastLine = stdout.trimEnd().split('\n').at(-1);
  assert.equal(status, 0, `It ended with ${signal ?? status} at ${lastLine}.\n${stderr}`);
  const { faults, opened, valid, peakBytes } = JSON.parse(lastLine);
  assert.deepEqual(faults, []);
  assert.ok(peakBytes < 2 ** 29, `It took ${peakBytes} bytes.`);
  assert.ok(opened > CASES / 2 && valid < opened, 'The damage must mostly get past the header, and mostly matter.');
});

test.run();
