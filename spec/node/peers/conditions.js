// Parts that meet something adverse, which would disturb the process of the specs.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { setImmediate } from 'node:timers/promises';
import { Segment } from 'stowage';
import { FileLock, MappedFile, NamedMessageQueue, NamedMutex, SharedMemory } from 'stowage/node';
import * as t from 'stowage/types';
import { system } from '#internal';
import { createNumbers, GROWING, LOCKS, openNumbers, SMALL } from '../model.js';
import { failureOf, say, sleep } from './channel.js';

/** Where a creator can be stopped: at its first call of a function. */
const STEPS = {
  'with an empty file': [system, 'truncate'],
  'with a file of zeros': [() => DataView.prototype, 'setUint32'],
  'with half a header': [() => DataView.prototype, 'setFloat64'],
  'before the magic number': [() => Atomics, 'store'],
  'before the object': [() => Segment.prototype, 'construct'],
};

function interrupt(step, action) {
  const [findOwner, method] = STEPS[step];
  const owner = findOwner();
  const original = owner[method];
  owner[method] = function (...values) {
    owner[method] = original;
    action();
    return original.apply(this, values);
  };
}

const CREATORS = {
  MappedFile: (path) => MappedFile.create(path, GROWING),
  NamedMutex: (name) => NamedMutex.create(name),
  NamedMessageQueue: (name) => NamedMessageQueue.create(name, t.u32, { capacity: 1 }),
};

export function dieCreating(kind, where, step) {
  interrupt(step, () => process.kill(process.pid, 'SIGKILL'));
  CREATORS[kind](where);
}

export function dawdleCreating(kind, where, step) {
  interrupt(step, () => {
    say('dawdling');
    sleep(400);
  });
  CREATORS[kind](where).close();
}

/** Fills a file until its file system has less than `room` bytes left, and reports on the way. */
export function fillDisk(path, room) {
  const tooLarge = failureOf(() => MappedFile.create(path, { size: 4 * room }));
  const leftBehind = fs.existsSync(path);
  const file = MappedFile.create(path, GROWING);
  const blobs = file.construct('blobs', t.treeMap(t.u32, t.bytes));
  const blob = new Uint8Array(3000).fill(7);
  let added = 0;
  const full = failureOf(() => {
    for (; ; added++) blobs.set(added, blob);
  });
  const grown = failureOf(() => file.grow(room));
  const inTransaction = failureOf(() => file.transaction(() => blobs.set(added, new Uint8Array(room))));
  // Every page that the segment counts on has to take a write.
  file.zeroFreeMemory();
  file.validate();
  const kept = blobs.size === added && [...blobs.values()].every((value) => value.at(-1) === 7);
  blobs.delete(0);
  blobs.set(added, blob);
  const failures = [tooLarge, full, grown, inTransaction];
  return { failures, leftBehind, kept, size: file.stats().size, length: fs.statSync(path).size };
}

/** Opens a copy with holes once another file has taken the room for them. */
export function openSparse(path) {
  createNumbers(path, [1], { size: 2 ** 19 }).file.close();
  const bytes = fs.readFileSync(path);
  const fd = fs.openSync(path, 'w');
  fs.ftruncateSync(fd, bytes.length);
  bytes.forEach((byte, offset) => byte !== 0 && fs.writeSync(fd, bytes, offset, 1, offset));
  const filler = failureOf(() => fs.writeFileSync(`${path}.filler`, new Uint8Array(2 ** 21)));
  const refusal = failureOf(() => MappedFile.open(path));
  fs.rmSync(`${path}.filler`);
  const { file, numbers } = openNumbers(path);
  file.validate();
  return { filler: filler.code, refusal: refusal.code, numbers: numbers.toArray() };
}

export function grow(path, count) {
  const { file, numbers } = createNumbers(path, []);
  for (let i = 0; i < count; i++) numbers.pushBack(i);
  file.shrinkToFit();
  file.close();
  return openNumbers(path).numbers.back();
}

export function mapTooMuch(path) {
  return { ...failureOf(() => MappedFile.create(path, { ...SMALL, maxSize: 2 ** 32 })), leftBehind: fs.existsSync(path) };
}

export function openWithoutPermission(path) {
  MappedFile.open(path, { readOnly: true }).close();
  const isRoot = process.geteuid?.() === 0;
  if (isRoot) process.seteuid(65534);
  const { file, numbers } = openNumbers(path, { readOnly: true });
  const result = [file.read(() => numbers.toArray()), failureOf(() => MappedFile.open(path)).code];
  if (isRoot) process.seteuid(0);
  return result;
}

/** Tries every way in, of which none can work. */
export function lackNativeAccess(lack, { path, name }) {
  if (lack === 'platform') Object.defineProperty(process, 'platform', { value: 'aix' });
  if (lack === 'buffers') {
    createRequire(import.meta.url)('koffi').view = () => {
      throw new Error('External buffers are not allowed');
    };
  }
  const failures = [
    () => MappedFile.create(path, SMALL),
    () => MappedFile.openOrCreate(path, SMALL),
    () => SharedMemory.create(name, SMALL),
    () => NamedMutex.openOrCreate(name),
    () => NamedMessageQueue.create(name, t.u32, { capacity: 1, maxSize: SMALL.size }),
    ...(lack === 'buffers' ? [] : [() => MappedFile.open(path), () => FileLock.openOrCreate(path)]),
  ].map(failureOf);
  return { failures, inMemory: Segment.shared(SMALL).construct('number', t.u32, 7).value };
}

/** The signals that the kernel knows this process to catch or ignore, before and after it uses everything. */
export async function watchSignals(where) {
  const handlers = () => [fs.readFileSync('/proc/self/status', 'utf8').match(/^Sig(Cgt|Ign).*/gm), process.eventNames().map(String)];
  process.on('SIGUSR2', () => say('handled'));
  await fs.promises.stat('/');
  const before = handlers();
  const locks = Object.values(LOCKS).map((open) => open({ ...where, path: `${where.path}.${open.name}` }).lock);
  for (const lock of locks) await lock.withLockAsync(() => {});
  say([before, handlers()]);
  const queue = NamedMessageQueue.open(where.name, t.u32);
  const { value } = queue.receive();
  await setImmediate();
  await setImmediate();
  return value;
}

/** Waits for a lock that is not to be had, while the wall clock leaps by `step` at every look. */
export async function waitWhileClockSteps(kind, where, step, timeout) {
  let now = Date.now();
  Date.now = () => (now += step);
  LOCKS[kind](where).lock.lock();
  const { lock } = LOCKS[kind](where);
  const waits = [];
  for (const method of ['lock', 'lockAsync']) {
    const start = process.hrtime.bigint();
    const code = await (async () => lock[method]({ timeout }))().catch((error) => error.code);
    waits.push({ code, early: Number(process.hrtime.bigint() - start) / 1e6 < timeout });
  }
  return waits;
}

/** Needs --expose-gc. Gives how many of 20 closed mappings keep their address space, and what a surviving view reads. */
export async function collectMappings(path, withWebAssembly) {
  if (!withWebAssembly) delete globalThis.WebAssembly;
  const gibibytes = () => Number(fs.readFileSync('/proc/self/status', 'utf8').match(/VmSize:\s+(\d+)/)[1]) / 2 ** 20;
  const viewOfClosed = (options) => {
    const file = MappedFile.open(path, options);
    const view = new Uint8Array(file.buffer);
    file.close();
    return view;
  };
  MappedFile.create(path, { ...SMALL, maxSize: 2 ** 32 }).close();
  const survivor = viewOfClosed();
  const before = gibibytes();
  for (let i = 0; i < 20; i++) viewOfClosed({ readOnly: i % 2 === 0 });
  for (let round = 0; round < 100 && gibibytes() - before > 4; round++) {
    globalThis.gc();
    await setImmediate();
  }
  survivor[1] = 5;
  return { kept: Math.max(0, Math.round((gibibytes() - before) / 4)), read: [...survivor.subarray(0, 3)] };
}
