import assert from 'node:assert/strict';
import { constants } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Segment, SegmentFormatError, TypeMismatchError, UnsupportedError } from 'stowage';
import { MappedFile, NamedMessageQueue } from 'stowage/node';
import * as t from 'stowage/types';
import { createNumbers, GROWING, SMALL } from './model.js';
import { EMULATED, HAS_NAMESPACES, isolatedPeer, LINUX, namedFiles, onFileSystem, openDescriptors, POSIX, scenes, WINDOWS } from './support.js';

const test = scenes('wrong files and adverse systems');
const MIB = 2 ** 20;

function edited(bytes, edit) {
  const copy = Buffer.from(bytes);
  edit(copy);
  return copy;
}

test('each kind of wrong file has its own error, and is left as it was', (scene) => {
  createNumbers(scene.path, [1]).file.close();
  const sound = readFileSync(scene.path);
  const cases = [
    [Buffer.from('Some text.\n'.repeat(100)), /not a Stowage segment/],
    [Buffer.from('hi'), /not a Stowage segment/],
    [sound.subarray(0, 100), /truncated: it needs 160 bytes and has 100/],
    [sound.subarray(0, 40_000), /truncated: it needs 65,536 bytes and has 40,000/],
    [edited(sound, (bytes) => bytes.writeUInt32LE(3, 8)), /newer format 3/],
    [edited(sound, (bytes) => bytes.writeDoubleLE(-1, 40)), /damaged/],
    // Neither of these is what a dead creator leaves, though both start with zeros.
    [edited(sound, (bytes) => bytes.fill(0, 0, 8)), /no segment/],
    [Buffer.concat([Buffer.alloc(100_000), Buffer.from('a disk image')]), /no segment/],
  ];
  const descriptors = openDescriptors();
  for (const [bytes, message] of cases) {
    writeFileSync(scene.path, bytes);
    const { mtimeMs, mode } = statSync(scene.path);
    const error = { name: 'SegmentFormatError', message };
    assert.throws(() => MappedFile.open(scene.path), error);
    assert.throws(() => MappedFile.open(scene.path, { readOnly: true }), error);
    assert.throws(() => MappedFile.openOrCreate(scene.path, { ...SMALL, mode: 0o666 }), error);
    assert.throws(() => MappedFile.create(scene.path, SMALL), { code: 'EEXIST' });
    assert.deepEqual([readFileSync(scene.path), statSync(scene.path).mtimeMs, statSync(scene.path).mode], [bytes, mtimeMs, mode]);
  }
  assert.equal(openDescriptors(), descriptors);
});

test('an empty file is refused by open and by create, and taken over by openOrCreate', (scene) => {
  writeFileSync(scene.path, '');
  assert.throws(() => MappedFile.open(scene.path), { name: 'SegmentFormatError', message: /empty/ });
  assert.throws(() => MappedFile.create(scene.path, SMALL), { code: 'EEXIST' });
  assert.equal(statSync(scene.path).size, 0);
  scene.keep(MappedFile.openOrCreate(scene.path, SMALL)).validate();
});

test('another element type is refused, and the data stays', (scene) => {
  const { file, numbers } = createNumbers(scene.path, [1.5]);
  assert.throws(() => scene.keep(file).findOrConstruct('numbers', t.vector(t.u32)), TypeMismatchError);
  assert.deepEqual(numbers.toArray(), [1.5]);
});

test('a pipe or a directory is refused, without a wait', (scene) => {
  if (!WINDOWS) execFileSync('mkfifo', [scene.path]);
  for (const path of WINDOWS ? [scene.directory] : [scene.path, scene.directory]) {
    assert.throws(() => MappedFile.open(path, { readOnly: true }), { name: 'SegmentFormatError', message: /not a regular file/ });
  }
  if (!WINDOWS) assert.throws(() => MappedFile.openOrCreate(scene.path, SMALL), SegmentFormatError);
  assert.throws(() => MappedFile.open(scene.directory), { code: 'EISDIR' });
});

test('the snapshot of a small private segment, which has no locks, says how to get them', (scene) => {
  writeFileSync(scene.path, Segment.heap({ size: 8192 }).snapshot());
  assert.throws(() => MappedFile.open(scene.path), UnsupportedError);
});

test('4 GiB can be mapped; more works, or is an error that states the limit', (scene) => {
  MappedFile.create(scene.path, { ...SMALL, maxSize: 2 ** 32 }).close();
  scene.keep(MappedFile.open(scene.path)).validate();
  const larger = `${scene.path}.larger`;
  const create = () => MappedFile.create(larger, { ...SMALL, maxSize: 2 ** 32 + 8 }).close();
  if (constants.MAX_LENGTH > 2 ** 32) return create();
  assert.throws(create, /^RangeError: This runtime limits a segment to 4 GiB/);
  assert.equal(existsSync(larger), false);
  // As a later runtime could have made it: the free-list table is the same size for this algorithm.
  const bytes = Buffer.from(Segment.shared({ ...GROWING, algorithm: 'sequential' }).snapshot());
  writeFileSync(larger, edited(bytes, (copy) => copy.writeDoubleLE(2 ** 33, 40)));
  return assert.throws(() => MappedFile.open(larger), /^RangeError: This runtime limits a segment to 4 GiB/);
});

test.if(LINUX && !EMULATED)('a process without the address space gets an error', async (scene) => {
  const peer = scene.processWith({ prefix: ['sh', '-c', 'ulimit -v 4000000 && exec "$@"', 'sh'] }, 'mapTooMuch', scene.path);
  const { code, message, leftBehind } = await peer.next();
  assert.deepEqual([code, leftBehind], ['ERR_OUT_OF_MEMORY', false]);
  assert.match(message, /no room to map 4,294,967,296 bytes/);
});

function assertFullDisk({ failures, leftBehind, kept, size, length }, cause) {
  for (const { code, message } of failures) {
    assert.equal(code, 'ERR_OUT_OF_MEMORY');
    assert.match(message, new RegExp(`no room for the [\\d,]+ bytes .* \\(${cause}\\)`));
  }
  assert.deepEqual([leftBehind, kept, length], [false, true, size]);
  assert.ok(size > 0.9 * MIB, 'it grows by less than double when only that fits');
}

test.if(!WINDOWS)('growth beyond the limit on file sizes is an error at that call', async (scene) => {
  // Coverage data would exceed the limit too.
  const options = { prefix: ['sh', '-c', `ulimit -f ${MIB / 512} && exec "$@"`, 'sh'], env: { ...process.env, NODE_V8_COVERAGE: '' } };
  assertFullDisk(await scene.processWith(options, 'fillDisk', scene.path, MIB).next(), 'EFBIG');
});

// Where the kernel gives users no namespaces, the limit on file sizes above is the only full disk there is.
if (HAS_NAMESPACES) {
  test('growth on a full file system is an error at that call, and never a SIGBUS', async (scene) => {
    const peer = scene.processWith({ prefix: onFileSystem('tmpfs', scene.directory, MIB) }, 'fillDisk', scene.path, MIB);
    assertFullDisk(await peer.next(), 'ENOSPC');
  });

  test.if(!POSIX)('a copy with holes gets its blocks when it is opened', async (scene) => {
    const peer = scene.processWith({ prefix: onFileSystem('tmpfs', scene.directory, MIB) }, 'openSparse', scene.path);
    assert.deepEqual(await peer.next(), { filler: 'ENOSPC', refusal: 'ERR_OUT_OF_MEMORY', numbers: [1] });
  });

  test('a file grows on a file system that cannot allocate ahead', async (scene) => {
    assert.equal(await scene.processWith({ prefix: onFileSystem('ramfs', scene.directory, MIB) }, 'grow', scene.path, 50_000).next(), 49_999);
  });
}

const LACKS = {
  koffi: [() => ({ script: isolatedPeer(), env: { ...process.env, NODE_PATH: '' } }), /npm install koffi/],
  addons: [() => ({ flags: ['--no-addons'] }), /allow native addons/],
  buffers: [() => ({}), /forbids external buffers/],
  platform: [() => ({}), /need Linux, .* this is aix/],
};

for (const [lack, [optionsFor, message]] of Object.entries(LACKS)) {
  test(`without ${lack} the package loads, and each way in throws UnsupportedError`, async (scene) => {
    const { failures, inMemory } = await scene.processWith(optionsFor(), 'lackNativeAccess', lack, scene).next();
    assert.equal(inMemory, 7);
    for (const failure of failures) {
      assert.equal(failure.code, 'ERR_UNSUPPORTED');
      assert.match(failure.message, message);
    }
    assert.deepEqual([existsSync(scene.path), namedFiles(scene)], [false, []]);
  });
}

test.if(LINUX && !EMULATED)('no signal handler is installed, and a signal does not end a wait', async (scene) => {
  const queue = scene.keep(NamedMessageQueue.create(scene.name, t.u32, { capacity: 1 }));
  const peer = scene.process('watchSignals', scene);
  const [before, after] = await peer.next();
  assert.deepEqual(after, before);
  await setTimeout(20);
  process.kill(peer.pid, 'SIGUSR2');
  await setTimeout(20);
  queue.send(7);
  assert.deepEqual([await peer.next(), await peer.next()], ['handled', 7]);
});

test.run();
