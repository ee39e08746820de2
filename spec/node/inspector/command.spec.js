import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { FIXTURES, urlOf } from '../../format/catalogue.js';
import { HOSTILE, MAIN, stowage, stowageHere, suiteWithFiles, UNPRINTABLE } from './support.js';

const test = suiteWithFiles('the stowage command');

function assertFails(args, code, message) {
  const { status, stdout, stderr } = stowage(...args);
  assert.deepEqual([status, stdout], [code, ''], stderr);
  assert.match(stderr, /^stowage: .+\n$/);
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, UNPRINTABLE);
}

function fillWords(segment) {
  const byLength = { compare: (a, b) => a.length - b.length, compareName: 'byLength' };
  segment.construct('words', t.treeMultiSet(t.string, byLength), Array.from({ length: 3000 }, (_, i) => `word ${i}`));
}

test('--help and --version', () => {
  assert.match(stowage('dump', '--help').stdout, /stowage inspect FILE[^]*stowage check FILE[^]*stowage dump FILE NAME/);
  const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url)));
  assert.deepEqual(stowage('--version'), { status: 0, stdout: `${version}\n`, stderr: '' });
});

test('a wrong command line gets one line and the code 2', () => {
  assertFails([], 2, /inspect, check, dump, get, load, compact or backup\. See stowage --help/);
  assertFails([HOSTILE.replace('\ud800', '')], 2, /compact or backup, not "/);
  assertFails(['inspect', 'a', '--colour'], 2, /--colour/);
  assertFails(['check', 'a', '--json'], 2, /check has no option --json/);
  assertFails(['dump', 'a'], 2, /dump takes a FILE and a NAME/);
  assertFails(['dump', 'a', '--handle', '1e3'], 2, /--handle takes a number/);
});

test('a file or an object that is not there, or is no segment, gets one line and the code 1', ({ fileWith, pathTo }) => {
  const path = fileWith(fillWords);
  writeFileSync(pathTo('text'), 'Only some text.\n'.repeat(100));
  writeFileSync(pathTo('half'), readFileSync(path).subarray(0, 5000));
  assertFails(['inspect', pathTo('no\nfile')], 1, /ENOENT.*no\\u000afile/);
  assertFails(['check', pathTo('text')], 1, /not a Stowage segment/);
  assertFails(['dump', pathTo('half'), 'words'], 1, /truncated/);
  assertFails(['dump', path, 'Words'], 1, /no object named "Words"/);
  assertFails(['dump', path, '--handle', '12'], 1, /no object with the handle 12/);
});

test('check passes a sound file whose comparator it does not have, and changes nothing', ({ fileWith }) => {
  const path = fileWith(fillWords);
  chmodSync(path, 0o400);
  const before = readFileSync(path);
  const { status, stdout, stderr } = stowage('check', path);
  assert.deepEqual([status, stderr], [0, '']);
  assert.match(stdout, /^No damage found in [\d,]+ used bytes\.\n$/);
  assert.deepEqual(readFileSync(path), before);
});

test('check names the damage, and dump prints nothing of a damaged object', ({ fileWith }) => {
  const path = fileWith((segment) => segment.construct('set', t.flatSet(t.string), ['apple', 'berry']));
  const bytes = readFileSync(path);
  bytes.write('z', bytes.indexOf('apple'));
  writeFileSync(path, bytes);
  assertFails(['check', path], 1, /damaged: Flat invariant 3 is broken: the keys are out of order/);
  assertFails(['dump', path, 'set'], 1, /out of order/);
});

test('a file that needs recovery is left as it is', ({ pathTo }) => {
  const bytes = readFileSync(fileURLToPath(urlOf(FIXTURES.find(({ interrupted }) => interrupted))));
  writeFileSync(pathTo('interrupted'), bytes);
  assertFails(['check', pathTo('interrupted')], 1, /Open it for writing once/);
  assert.deepEqual(readFileSync(pathTo('interrupted')), bytes);
});

test('it reads a file that another process has open, with a lock held', ({ fileWith }) => {
  const path = fileWith(fillWords);
  const segment = MappedFile.open(path);
  try {
    assert.equal(segment.construct('lock', t.mutex).withLock(() => stowage('check', path).status), 0);
  } finally {
    segment.close();
  }
});

/** Runs the command on a terminal of its own, through util-linux's script. Gives the percentages of each step, and the last line. */
function onTerminal(...args) {
  const command = [process.execPath, MAIN, ...args].map((arg) => `'${arg.replaceAll('\'', '\'\\\'\'')}'`).join(' ');
  const env = { ...process.env, SHELL: '/bin/sh', TERM: 'xterm' };
  const { stdout, error } = spawnSync('script', ['-qec', command, '/dev/null'], { encoding: 'utf8', env });
  assert.ifError(error);
  const frames = stdout.split('\r\x1b[K').slice(1);
  const steps = {};
  for (const [, step, percent] of frames.slice(0, -1).map((frame) => /^(\w+)(?:: (\d+)%|\.\.\.)$/.exec(frame))) {
    assert.ok(!steps[step] || +percent > steps[step].at(-1), frames.join());
    (steps[step] ??= []).push(+percent);
  }
  return { steps, last: frames.at(-1) };
}

const testOnLinux = process.platform === 'linux' ? test : test.skip;

testOnLinux('long commands show their progress on a terminal, and then clear it', ({ fileWith, pathTo }) => {
  const path = fileWith((segment) => (fillWords(segment), segment.grow(8 << 20)));
  writeFileSync(pathTo('input'), `"${'x'.repeat(500)}"\n`.repeat(1000));
  const cases = [
    [['check', path], ['Checking'], /^No damage found/],
    [['backup', path, pathTo('copy')], ['Copying', 'Syncing'], /^Copied 8,650,752 bytes to /],
    [['compact', path], ['Checking', 'Tracing', 'Copying', 'Syncing'], /^Compacted from 8,650,752 to \d{2,3},\d{3} bytes/],
    [['load', path, 'words', pathTo('input'), '--replace', '--sorted'], ['Loading', 'Syncing'], /^Loaded 1,000 lines into "words"/],
  ];
  for (const [args, expectedSteps, result] of cases) {
    const { steps, last } = onTerminal(...args);
    assert.deepEqual(Object.keys(steps), expectedSteps);
    assert.ok(expectedSteps.every((step) => step === 'Syncing' || steps[step].length > 5), JSON.stringify(steps));
    assert.match(last, result);
  }
});

test('compact takes its options, and says why it refuses', ({ fileWith }) => {
  const path = fileWith((segment) => segment.allocate(100));
  assertFails(['compact', path], 1, /no object reaches.*--discard-unreachable/);
  assert.throws(() => stowageHere('compact', path, '--max-size', '1.5G'), /--max-size takes a whole number/);
  assert.match(stowageHere('compact', path, '--discard-unreachable', '--max-size', '3MiB'), /^Compacted from 262,144 to [\d,]+ bytes\.\n$/);
  assert.equal(JSON.parse(stowageHere('inspect', path, '--json')).maxSize, 3 << 20);
});

test.run();
