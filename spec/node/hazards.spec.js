// Circumstances in which a mapped file could end its process, keep a lock or go stale.
import assert from 'node:assert/strict';
import { chmodSync, existsSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FileLock, MappedFile } from 'stowage/node';
import { system } from '#internal';
import { createNumbers, LOCKS, openNumbers, SMALL } from './model.js';
import { EMULATED, HAS_NAMESPACES, LINUX, modeFor, onFileSystem, POSIX, scenes, WINDOWS } from './support.js';

const test = scenes('hazards');
const MIB = 2 ** 20;
const LINUX_SYSTEM = LINUX && !POSIX;

test('a view that was detached still reads zeros after close and a collection', async (scene) => {
  assert.deepEqual(await scene.processWith({ flags: ['--expose-gc'] }, 'readDetached', scene.directory).next(), [0]);
});

test('a write to a view of a read-only handle reaches neither the handle nor the file, and new views show changes', (scene) => {
  const writer = createNumbers(scene.path, [1, 2]);
  const reader = openNumbers(scene.path, { readOnly: true });
  for (const { file } of [writer, reader]) scene.keep(file);
  const view = reader.numbers.data({ copy: false });
  writer.numbers.set(0, 3);
  assert.deepEqual([...(POSIX ? reader.numbers.data({ copy: false }) : view)], [3, 2]);
  view.fill(9);
  assert.deepEqual([reader.numbers.toArray(), writer.numbers.toArray()], [[3, 2], [3, 2]]);
});

test.if(HAS_NAMESPACES && !POSIX)('after shrinkToFit on a full tmpfs, old views read zeros', async (scene) => {
  const peer = scene.processWith({ prefix: onFileSystem('tmpfs', scene.directory, MIB) }, 'readAfterShrinking', scene.path);
  assert.deepEqual(await peer.next(), { filler: 'ENOSPC', read: [[0], [0]], freedAtClose: true });
});

test.if(LINUX && !EMULATED)('a limit on the data segment below maxSize is in nobody\'s way', async (scene) => {
  const peer = scene.processWith({ prefix: ['sh', '-c', 'ulimit -d 1000000 && exec "$@"', 'sh'] }, 'useUnderDataLimit', scene.path);
  assert.deepEqual(await peer.next(), { read: [[1, 0], [1, 0]], allocated: 500_000 });
});

test.if(HAS_NAMESPACES && !POSIX)('a read-only handle follows a file out of overlayfs\'s lower layer, or says that it cannot', async (scene) => {
  const peer = scene.processWith({ prefix: onFileSystem('tmpfs', scene.directory, 16 * MIB) }, 'readLowerLayer', scene.directory);
  const [changed, removed] = await peer.next();
  assert.deepEqual(changed, [1, 50_000]);
  assert.match(removed[1], /replaced or removed, so this handle is out of date/);
});

test.if(LINUX_SYSTEM)('the death of a worker frees its locks, even if the runtime does not close its descriptors', async (scene) => {
  const start = async (...part) => {
    const worker = scene.workerWith({ trackUnmanagedFds: false }, ...part);
    await worker.next();
    return worker;
  };
  const { file, numbers } = createNumbers(`${scene.path}.numbers`, [1, 2]);
  scene.keep(file);
  for (const part of [['freezeInTransaction', file.path], ['freezeInRead', file.path, { readOnly: true }]]) {
    await (await start(...part)).kill();
    assert.deepEqual(file.transaction(() => numbers.toArray(), { timeout: 0 }), [1, 2]);
  }
  for (const kind of ['NamedMutex', 'FileLock']) {
    const { lock, handle } = LOCKS[kind](scene);
    scene.keep(handle);
    const holder = await start('hold', kind, scene);
    assert.equal(lock.tryLock(), undefined);
    await holder.kill();
    assert.ok(lock.tryLock());
  }
});

test.if(LINUX)('a worker reuses its descriptors, and leaves none behind', async (scene) => {
  MappedFile.create(scene.path, SMALL).close();
  const useInWorker = async () => {
    assert.equal(await scene.worker('reopenOften', scene.path).next(), 0);
    return readdirSync('/proc/self/fd').length;
  };
  assert.equal(await useInWorker(), await useInWorker());
});

test.if(!WINDOWS)('".." after a link leads where it does for node:fs, and flush syncs the file\'s own directory', (scene) => {
  const [real, link] = ['real', 'link'].map((name) => join(scene.directory, name));
  mkdirSync(join(real, 'inner'), { recursive: true });
  symlinkSync(join(real, 'inner'), link);
  const file = scene.keep(MappedFile.create(`${link}/../a`, SMALL));
  assert.equal(file.path, join(real, 'a'));
  assert.equal(scene.keep(FileLock.open(`${relative('.', link)}/./../a`)).path, file.path);
  assert.throws(() => MappedFile.create(`${scene.directory}/missing/../b`, SMALL), { code: 'ENOENT' });

  symlinkSync(file.path, scene.path);
  const synced = [];
  const { syncDirectory } = system();
  system().syncDirectory = (path) => synced.push(path);
  try {
    for (const handle of [file, scene.keep(MappedFile.open(scene.path))]) handle.flush();
  } finally {
    system().syncDirectory = syncDirectory;
  }
  assert.deepEqual(synced, [real, real]);
  assert.deepEqual([MappedFile.remove(`${link}/../a`), existsSync(file.path)], [true, false]);
});

test('a URL of another realm is a path', (scene) => {
  const { href, protocol } = pathToFileURL(scene.path);
  assert.equal(scene.keep(MappedFile.create({ href, protocol }, SMALL)).path, scene.path);
});

test('an empty file that is taken over keeps its mode', (scene) => {
  writeFileSync(scene.path, '');
  chmodSync(scene.path, 0o664);
  for (const mode of [undefined, 0o400]) {
    writeFileSync(scene.path, '');
    MappedFile.openOrCreate(scene.path, { ...SMALL, mode }).close();
    assert.equal(statSync(scene.path).mode & 0o777, modeFor(0o664));
  }
});

test.if(process.geteuid?.() === 0)('an empty file of another user can be taken over', async (scene) => {
  writeFileSync(scene.path, '');
  chmodSync(scene.directory, 0o777);
  chmodSync(scene.path, 0o666);
  assert.equal(await scene.process('takeOverAsNobody', scene.path).next(), 'none');
  scene.keep(MappedFile.open(scene.path)).validate();
});

test('a new file gets its mode under the permission model', async (scene) => {
  const model = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
  const flags = [model, '--allow-fs-read=*', '--allow-fs-write=*', '--allow-addons', '--no-warnings'];
  const peer = scene.processWith({ flags, env: { ...process.env, NODE_V8_COVERAGE: '' } }, 'createWithMode', scene.path, 0o660);
  assert.deepEqual(await peer.next(), [modeFor(0o660), modeFor(0o660)]);
});

test.run();
