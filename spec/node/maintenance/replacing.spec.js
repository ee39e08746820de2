import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { linkSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { DisposedError } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { seededRandom } from '../../support/random.js';
import { scenes } from '../support.js';

const test = scenes('backups, and replacing a file');

const script = fileURLToPath(new URL('peer.js', import.meta.url));
const KILLS = Number(process.env.STOWAGE_KILLS ?? 5);
const WINDOWS = process.platform === 'win32';
const Balances = t.treeMap(t.u32, t.tuple(t.i32, t.string));
const ACCOUNTS = 2000;

function createBank(path) {
  const file = MappedFile.create(path, { size: 1 << 22, maxSize: 1 << 26, mode: 0o640 });
  file.construct('balances', Balances, Array.from({ length: ACCOUNTS }, (_, key) => [key, [100, 'x'.repeat(200)]]));
  return file;
}

/** Read-only, so that a copy which needed recovery would fail. */
function assertSoundBank(path) {
  const file = MappedFile.open(path, { readOnly: true });
  try {
    file.validate();
    const balances = [...file.find('balances', Balances).values()];
    assert.deepEqual([balances.length, balances.reduce((sum, [balance]) => sum + balance, 0)], [ACCOUNTS, 100 * ACCOUNTS]);
    return balances.join();
  } finally {
    file.close();
  }
}

/** Kills a peer at random moments, until one kill at least has left a temporary file. */
async function killRepeatedly(scene, part, values, check) {
  const random = seededRandom(KILLS);
  for (let kills = 0, midway = 0; kills < KILLS || midway === 0; kills++) {
    assert.ok(kills < KILLS + 50, 'no kill came while the new file was being written');
    const peer = scene.processWith({ script }, part, ...values);
    await setTimeout(random.below(await peer.next()));
    assert.equal(await peer.kill(), 'SIGKILL');
    const leftovers = readdirSync(scene.directory).filter((name) => name.endsWith('.partial'));
    assert.ok(leftovers.length <= 1, 'each run deletes what the one before it left');
    midway += leftovers.length;
    check();
  }
}

test('a backup of a file that another process is changing holds whole transactions', async (scene) => {
  const handles = [createBank(scene.path), MappedFile.open(scene.path, { readOnly: true })].map((file) => scene.keep(file));
  const copy = join(scene.directory, 'copy');
  await scene.processWith({ script }, 'transferForEver', scene.path).next();
  const states = new Set();
  for (let i = 0; i < 6 || states.size < 4; i++) {
    assert.ok(i < 200, 'the writer makes no progress');
    handles[i % 2].backup(copy);
    states.add(assertSoundBank(copy));
  }
  assert.equal(statSync(copy).mode, statSync(scene.path).mode);
  const restored = scene.keep(MappedFile.open(copy));
  restored.transaction(() => restored.find('balances', Balances).clear(), { timeout: 0 });
});

test('a backup is refused inside a transaction, and where it would replace the wrong thing', (scene) => {
  const file = scene.keep(createBank(scene.path));
  const [copy, link, directory] = ['copy', 'link', 'directory'].map((name) => join(scene.directory, name));
  linkSync(scene.path, link);
  mkdirSync(directory);
  assert.throws(() => file.transaction(() => file.backup(copy)), /inside a transaction/);
  assert.throws(() => file.backup(link), /is the file itself/);
  assert.throws(() => file.backup(directory), /not a regular file/);
  assert.throws(() => file.backup(join(copy, 'below')), { code: 'ENOENT' });
  assert.throws(() => file.backup(), TypeError);
  assert.deepEqual(readdirSync(scene.directory).sort(), ['data', 'directory', 'link']);
  const longest = join(scene.directory, '😀'.repeat(WINDOWS ? 50 : 63));
  file.read(() => file.backup(longest));
  assertSoundBank(longest);
  file.close();
  assert.throws(() => file.backup(copy), DisposedError);
});

test('replaced says when the path leads to another file, and the handle keeps the old one', (scene) => {
  createBank(scene.path).close();
  const reader = scene.keep(MappedFile.open(scene.path, { readOnly: true }));
  const next = join(scene.directory, 'next');
  reader.backup(next);
  MappedFile.compact(next);
  assert.equal(reader.replaced, false);
  // Windows cannot replace a file that is open, but its name can be freed first.
  if (WINDOWS) MappedFile.remove(scene.path);
  renameSync(next, scene.path);
  assert.deepEqual([reader.replaced, reader.find('balances', Balances).size], [true, ACCOUNTS]);
  assert.equal(scene.keep(MappedFile.open(scene.path)).replaced, false);
  MappedFile.remove(scene.path);
  assert.equal(reader.replaced, false);
  reader.close();
  assert.throws(() => reader.replaced, DisposedError);
});

test('a kill during compaction leaves a whole file', async (scene) => {
  createBank(scene.path).close();
  await killRepeatedly(scene, 'compactForEver', [scene.path], () => assertSoundBank(scene.path));
});

test('a kill during a backup leaves a whole copy', async (scene) => {
  createBank(scene.path).close();
  const copy = join(scene.directory, 'copy');
  await killRepeatedly(scene, 'backUpForEver', [scene.path, copy], () => [scene.path, copy].forEach(assertSoundBank));
});

test('a commit by one who opens the file while it is being compacted is never lost', async (scene) => {
  createBank(scene.path).close();
  await scene.processWith({ script }, 'compactWhenClosed', scene.path).next();
  const handles = new Set();
  // On a slow machine a compaction needs longer pauses than the first visits leave.
  for (let visit = 0; visit < 15 || (handles.size === 1 && visit < 25); visit++) {
    const file = MappedFile.open(scene.path);
    const visits = file.findOrConstruct('visits', t.u32);
    assert.equal(visits.value++, visit);
    handles.add(file.handleOf(visits));
    file.close();
    await setTimeout(15 * 2 ** Math.max(0, visit - 14));
  }
  assert.ok(handles.size > 1, 'no compaction came between the visits');
});

if (spawnSync('unshare', ['-Urm', 'true']).status === 0) {
  test('a full disk fails both, and leaves every file as it was', async (scene) => {
    const prefix = ['unshare', '-Urm', 'sh', '-c', 'mount -t tmpfs -o size=1m none "$0" && exec "$@"', scene.directory];
    const { backup, compact, ...rest } = await scene.processWith({ script, prefix }, 'fillDisk', scene.path).next();
    for (const failure of [backup, compact]) assert.match(failure, /^ERR_OUT_OF_MEMORY: .*no room.*ENOSPC/);
    assert.deepEqual(rest, { unchanged: true, copy: 'the last backup', names: ['data', 'data.copy'] });
  });
}

test.run();
