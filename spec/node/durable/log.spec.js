import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { LINUX, openDescriptors, WINDOWS } from '../support.js';
import { intercepting } from './disk.js';
import { DURABLE } from './ledger.js';
import { commitMany, durableScenes } from './support.js';

const test = durableScenes('the log of a durable file');

const formatError = (message) => ({ name: 'SegmentFormatError', message });

/** Copies an open file and its log, which is what a kill would leave. */
function copyWithLog(from, to) {
  for (const suffix of ['', '-log']) copyFileSync(from + suffix, to + suffix);
}

/** The bytes that this process has copied from the file, if the system tells. */
function privateBytes(path) {
  if (!LINUX) return 0;
  const ranges = readFileSync('/proc/self/smaps', 'utf8').split(/^(?=[0-9a-f]+-)/m).filter((range) => range.split('\n')[0].endsWith(path));
  assert.ok(ranges.length > 0);
  return Math.max(...ranges.map((range) => 1024 * /Anonymous: +(\d+)/.exec(range)[1]));
}

test('the last writer to close leaves one file, which opens as durable with no option', ({ create, open, directory, path }) => {
  const [first, second, reader] = [create({ mode: 0o640 }), open(), open({ readOnly: true })];
  first.commit({ sync: false });
  first.file.close();
  assert.deepEqual(readdirSync(directory).sort(), ['data', 'data-log', 'data-shm']);
  assert.equal(statSync(`${path}-log`).mode, statSync(path).mode);
  second.file.close();
  assert.equal(reader.check(), 1);
  reader.file.close();
  assert.deepEqual(readdirSync(directory), ['data']);
  const { file } = open({ strict: false });
  assert.deepEqual([file.durable, file.strict], [true, true]);
});

test('the log stays within its bound, even if some reader is always behind', ({ create, open, path }) => {
  const writer = create();
  const readers = [open(), open({ readOnly: true })];
  let longest = 0;
  for (let i = 0; i < 1500; i++) {
    readers[i % 2].file.read(() => writer.commit());
    longest = Math.max(longest, statSync(`${path}-log`).size);
  }
  assert.ok(longest <= 3 * writer.file.stats().size, String(longest));
  assert.equal(readers[1].check(), 1500);
});

test('the log is cut back soon after a large transaction', ({ create, path }) => {
  const { file } = create({ maxSize: 2 ** 28 });
  const blob = file.construct('blob', t.bytes, new Uint8Array(60 * 2 ** 20).fill(1));
  assert.ok(statSync(`${path}-log`).size > 60 * 2 ** 20);
  for (let i = 0; i < 2; i++) file.construct(`small ${i}`, t.u32);
  assert.ok(statSync(`${path}-log`).size <= 48 * 2 ** 20);
  assert.ok(privateBytes(path) < 2 ** 20);
  assert.equal(blob.value.at(-1), 1);
});

test.if(LINUX)('a handle\'s own pages stay within their bound, through scattered commits and rollbacks', ({ create, open, path }) => {
  const PAGES = 28_000;
  const { file } = create({ size: (PAGES + 100) * 4096, maxSize: 2 ** 28 });
  const reader = open({ readOnly: true });
  const blocks = [];
  const scatter = (change) => {
    for (let from = 0; from < PAGES; from += 2000) {
      change(from);
      reader.check();
      assert.ok(privateBytes(path) <= 64 * 2 ** 20);
    }
  };
  scatter(() => file.transaction(() => {
    for (let i = 0; i < 2000; i++) blocks.push(file.allocate(4088));
  }));
  scatter((from) => assert.throws(() => file.transaction(() => {
    for (const block of blocks.slice(from, from + 2000)) file.core.space.setWord(block, 1);
    throw new RangeError();
  }), RangeError));
});

test('a log that is missing, damaged or another file\'s is a clear error, and nothing is changed', ({ create, open, directory, path, keep }) => {
  const [copy, other] = ['copy', 'other'].map((name) => join(directory, name));
  keep(MappedFile.create(other, DURABLE)).construct('number', t.u32);
  commitMany(create(), 5);
  copyFileSync(path, copy);
  const [content, descriptors] = [readFileSync(copy), openDescriptors()];
  const refuses = (message) => {
    for (const readOnly of [false, true]) assert.throws(() => MappedFile.open(copy, { readOnly }), formatError(message));
    assert.throws(() => MappedFile.openOrCreate(copy, DURABLE), formatError(message));
  };
  refuses(/the log .*copy-log is missing/);
  copyFileSync(`${other}-log`, `${copy}-log`);
  refuses(/the log .*copy-log belongs to another file/);
  writeFileSync(`${copy}-log`, '');
  refuses(/the log .*copy-log is damaged/);
  assert.ok(readFileSync(copy).subarray(0, content.length).equals(content));
  copyFileSync(`${path}-log`, `${copy}-log`);
  const whole = open({}, copy);
  assert.equal(whole.check(), 5);
  whole.file.close();
  assert.equal(openDescriptors(), descriptors);
});

test('a record that is lost while the file is open is an error, and is not written over', ({ create, open, path }) => {
  const [first, second] = [create(), open()];
  second.check();
  first.commit();
  writeFileSync(`${path}-log`, readFileSync(`${path}-log`).fill(0, 32), { flag: 'r+' });
  for (const use of [() => second.check(), () => second.commit()]) assert.throws(use, formatError(/commit \d+ cannot be read/));
  assert.throws(() => open(), formatError(/cannot be read/));
  second.file.close();
  assert.throws(() => first.file.close(), formatError(/cannot be read/));
});

test('a slot that a power cut tore is mended before the leftover log is removed', async ({ create, open, path }) => {
  const { file } = create();
  const log = readFileSync(`${path}-log`);
  file.close();
  const content = readFileSync(path);
  content[content.indexOf('STOWDUR') + 8]++;
  writeFileSync(path, content);
  writeFileSync(`${path}-log`, log);
  const syncDirectory = () => assert.fail('stopped');
  await intercepting({ syncDirectory }, () => assert.throws(() => open(), /stopped/));
  assert.ok(!existsSync(`${path}-log`));
  open({ readOnly: true }).file.validate();
});

test('a closed file does not take the log of a later copy of itself', ({ create, open, directory, path }) => {
  const copy = join(directory, 'copy');
  create().file.close();
  copyFileSync(path, copy);
  open().commit();
  copyFileSync(`${path}-log`, `${copy}-log`);
  for (const readOnly of [false, true]) assert.throws(() => MappedFile.open(copy, { readOnly }), formatError(/another copy of this one/));
  rmSync(`${copy}-log`);
  assert.equal(open({}, copy).check(), 0);
});

test('a new file is not made over the log of an old one, which remove() takes away', ({ create, directory, path }) => {
  const copy = join(directory, 'copy');
  create().commit();
  copyWithLog(path, copy);
  rmSync(copy);
  assert.throws(() => MappedFile.create(copy, DURABLE), formatError(/belongs to another file/));
  assert.deepEqual([existsSync(copy), existsSync(`${copy}-log`)], [false, true]);
  assert.equal(MappedFile.remove(copy), false);
  MappedFile.create(copy, DURABLE).close();
});

test('a file of the user\'s with the name of the log or the index is never overwritten or removed', ({ path }) => {
  for (const suffix of ['-log', '-shm']) {
    writeFileSync(path + suffix, 'my notes');
    assert.throws(() => MappedFile.create(path, DURABLE), formatError(/was not made by Stowage/));
    MappedFile.remove(path);
    assert.equal(readFileSync(path + suffix, 'utf8'), 'my notes');
    rmSync(path + suffix);
  }
});

test('a handle on a removed file goes on, and leaves the log of its successor alone', ({ create, open, path }) => {
  const old = create();
  MappedFile.remove(path);
  const successor = create();
  commitMany(old, 100);
  assert.equal(old.check(), 100);
  old.file.close();
  successor.commit();
  assert.equal(open().check(), 1);
});

test('a symbolic link leads to the same log, and a file can be moved together with its log', ({ create, open, directory, path }) => {
  const [link, copy, moved] = ['link', 'copy', 'moved'].map((name) => join(directory, name));
  create().commit();
  if (!WINDOWS) symlinkSync(path, link);
  assert.equal(open({}, existsSync(link) ? link : path).commit(), 2);
  copyWithLog(path, copy);
  for (const suffix of ['', '-log']) renameSync(copy + suffix, moved + suffix);
  assert.equal(open({}, moved).check(), 2);
});

test('the last handle gives back what shrinkToFit has freed', ({ create, open, path }) => {
  const { file } = create();
  file.grow(2 ** 22);
  assert.ok(open({ readOnly: true }).file.stats().size > 2 ** 22);
  file.close();
  const copy = `${path}2`;
  copyFileSync(path, copy);
  const again = open({}, copy);
  again.file.shrinkToFit();
  again.file.close();
  assert.ok(statSync(copy).size < 2 ** 14);
  open({}, copy).file.validate();
});

test.run();
