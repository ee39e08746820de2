import assert from 'node:assert/strict';
import fs, { chmodSync, statSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { DisposedError, LockTimeoutError, Segment } from 'stowage';
import * as t from 'stowage/types';
import { system } from '#internal';
import { intercepting } from './disk.js';
import { Ledger } from './ledger.js';
import { commitMany, durableScenes } from './support.js';

const test = durableScenes('reading a durable file');

for (const readOnly of [false, true]) {
  const kind = readOnly ? 'read-only' : 'writable';

  test(`a read on a ${kind} handle sees one commit, while writers commit, grow the file, close and reopen it`, ({ create, open }) => {
    let writer = create();
    commitMany(writer, 30);
    const reader = open({ readOnly });
    reader.file.read(() => {
      const { size } = reader.file.stats();
      commitMany(writer, 300);
      writer.file.close();
      commitMany((writer = open()), 100);
      assert.ok(writer.file.stats().size > size);
      assert.equal(reader.check(), 30);
      reader.file.validate();
    });
    assert.equal(reader.check(), 430);
  });

  test(`an idle ${kind} handle catches up, however many checkpoints it has missed`, ({ create, open }) => {
    const writer = create();
    const reader = open({ readOnly });
    for (const count of [1, 2, 20, 50, 400, 1]) {
      commitMany(writer, count);
      assert.equal(reader.check(), writer.check());
    }
  });

  test(`on a ${kind} handle, a use outside any read starts one, which lasts for the turn`, async ({ create, open }) => {
    const writer = create();
    const reader = open({ readOnly });
    const looks = [
      () => reader.count.value,
      () => reader.recent.back(),
      () => reader.recent.toArray().at(-1),
      () => [...reader.recent].at(-1),
      () => Math.max(...reader.lengths.keys()),
      () => Math.max(...Array.from(reader.texts.values(), (text) => parseInt(text) || 0)),
    ];
    for (const [index, look] of looks.entries()) {
      commitMany(writer, 70);
      const count = writer.check();
      assert.equal(look(), count, String(look));
      commitMany(writer, 70);
      for (const other of looks) assert.equal(other(), count);
      await (index % 2 ? setImmediate() : setTimeout(0));
    }
  });

  test(`a ${kind} reader that is killed in a read holds no checkpoint back`, async ({ create, start, path }) => {
    const writer = create();
    const reader = start('stopInRead', readOnly);
    await reader.next();
    commitMany(writer, 400);
    const held = statSync(`${path}-log`).size;
    await reader.kill();
    commitMany(writer, 3);
    assert.ok(statSync(`${path}-log`).size <= Math.min(held - 1, 3 * writer.file.stats().size));
  });
}

test('a transaction or an explicit read ends the snapshot of an implicit read', ({ create, open }) => {
  const [first, second] = [create(), open()];
  assert.equal(second.count.value, 0);
  first.commit();
  assert.equal(second.check(), 1);
  first.commit();
  assert.equal(second.count.value, 1);
  second.commit();
  first.commit();
  assert.equal(second.count.value, 4);
});

test('a read-only handle follows writers that come and go', async ({ create, open, start }) => {
  create().file.close();
  const reader = open({ readOnly: true });
  for (const total of [40, 80]) {
    await start('commitAndClose', 40).next();
    assert.equal(reader.check(), total);
  }
});

test('nothing that reads waits for an open transaction, or minds the death of its writer', async (scene) => {
  const { create, open, start, directory, keep } = scene;
  create().file.close();
  const writer = start('stopInTransaction', 25);
  await writer.next();
  const [readOnly, writable] = [open({ readOnly: true }), open()];
  for (const { file } of [readOnly, writable]) {
    file.validate();
    file.backup(join(directory, 'copy'));
    const copy = open({}, join(directory, 'copy'));
    assert.equal(copy.check(), 25);
    copy.file.close();
    assert.equal(new Ledger(Segment.restore(file.snapshot())).check(), 25);
  }
  assert.throws(() => writable.commit({ timeout: 5 }), (error) => error instanceof LockTimeoutError && /held by process \d+/.test(error.message));
  await assert.rejects(writable.file.transactionAsync(() => {}, { timeout: 5 }), LockTimeoutError);
  const waiting = writable.file.transactionAsync(() => writable.advance());
  await writer.kill();
  assert.equal(await waiting, 26);
  assert.equal(readOnly.check(), 26);
  keep(readOnly.file).validate();
});

test.if(process.getuid?.() === 0)('a reader needs no permission to write', async ({ create, start, directory }) => {
  chmodSync(directory, 0o755);
  const writer = create({ mode: 0o644 });
  commitMany(writer, 5);
  const reader = start('readAsNobody');
  assert.deepEqual(await reader.next(), ['EACCES', 5]);
  commitMany(writer, 200);
  reader.tell();
  assert.equal(await reader.next(), 205);
});

test('a read on a writable handle makes no system call while nothing has changed', async ({ create, open }) => {
  const [writer, reader] = [create(), open()];
  const calls = [];
  const note = (name) => (real, ...args) => (calls.push(name), real(...args));
  const real = { readSync: fs.readSync, fstatSync: fs.fstatSync };
  const names = Object.keys(system()).filter((name) => typeof system()[name] === 'function');
  commitMany(writer, 100);
  reader.check();
  try {
    for (const name of Object.keys(real)) fs[name] = note(name).bind(undefined, real[name]);
    syncBuiltinESMExports();
    await intercepting(Object.fromEntries(names.map((name) => [name, note(name)])), () => {
      assert.equal(reader.check(), 100);
      assert.deepEqual(calls, []);
      writer.commit();
      calls.length = 0;
      reader.check();
      assert.ok(calls.includes('readSync'));
    });
  } finally {
    Object.assign(fs, real);
    syncBuiltinESMExports();
  }
});

test('an object that another handle destroyed is seen to be gone, even if a new one is in its place', ({ create, open }) => {
  const [first, second] = [create().file, open().file];
  const Numbers = t.vector(t.u32);
  for (const [maker, other] of [[first, second], [second, first]]) {
    maker.construct('numbers', Numbers, [1]);
    const numbers = other.find('numbers', Numbers);
    maker.destroy('numbers');
    other.construct('numbers', Numbers, [2]);
    assert.throws(() => numbers.size, DisposedError);
    maker.destroy('numbers');
  }
});

test.run();
