import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { scenes } from '../node/support.js';

const test = scenes('a timeout names who holds the lock');
const brief = { timeout: 1 };
const heldBy = (holder) => ({ name: 'LockTimeoutError', message: new RegExp(`after 1 ms: it is held by ${holder}\\. `) });
const Queue = t.messageQueue(t.u8, { capacity: 1 });

/** Runs `check` while another process is inside `hold(wait)`, a statement in which `file` is the open file. */
async function whileHeld(path, options, hold, check) {
  const program = `
    import { readSync, writeSync } from 'node:fs';
    import { MappedFile } from 'stowage/node';
    import * as t from 'stowage/types';
    const file = MappedFile.open(process.argv[1], ${JSON.stringify(options)});
    const wait = () => writeSync(1, 'holding') && readSync(0, Buffer.alloc(1));
    ${hold};`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program, path], { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  try {
    await Promise.race([once(child.stdout, 'data'), ended]);
    await check(`process ${child.pid}`);
  } finally {
    child.kill('SIGKILL');
    await ended;
  }
}

test('a process in a transaction, however many handles have come and gone', async (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 16 }));
  const queue = file.construct('queue', Queue);
  const readOnly = scene.keep(MappedFile.open(scene.path, { readOnly: true }));
  await whileHeld(scene.path, {}, 'file.transaction(wait)', async (holder) => {
    for (let i = 0; i < 70; i++) MappedFile.open(scene.path).close();
    assert.throws(() => file.transaction(() => {}, brief), heldBy(holder));
    assert.throws(() => readOnly.read(() => {}, brief), heldBy(holder));
    assert.throws(() => queue.send(1, brief), heldBy(holder));
    await assert.rejects(file.readAsync(() => {}, brief), heldBy(holder));
  });
});

test('a process that reads, and holds a mutex and a shared mutex', async (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 16 }));
  const locks = [file.construct('a', t.mutex), file.construct('b', t.sharedMutex)];
  await whileHeld(scene.path, {}, 'file.find("a", t.mutex).lock(); file.find("b", t.sharedMutex).lockShared(); file.read(wait)', (holder) => {
    assert.throws(() => file.transaction(() => {}, brief), heldBy(holder));
    for (const lock of locks) assert.throws(() => lock.lock(brief), heldBy(holder));
  });
});

test('a read-only handle, which cannot record its process', async (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 16 }));
  await whileHeld(scene.path, { readOnly: true }, 'file.read(wait)', () => {
    assert.throws(() => file.transaction(() => {}, brief), heldBy('a read-only handle'));
  });
});

test('in memory, a participant or a thread', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  for (const [participant, holder] of [[7, 'participant 7'], [undefined, 'another thread']]) {
    const other = Segment.attach(structuredClone(segment.buffer), { participant });
    other.transaction(() => assert.throws(() => segment.read(() => {}, brief), heldBy(holder)));
  }
});

test.run();
