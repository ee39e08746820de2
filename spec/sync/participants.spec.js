import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { assertTimesOut, attachAnew, inDirectory, sharedSegment, withoutStalls } from './support.js';

const test = suite('the participants of a segment');

test('a number that is used again does not bring its dead holder back to life', () => {
  const segment = sharedSegment();
  const mutex = segment.construct('mutex', t.mutex);
  attachAnew(segment, 7).find('mutex', t.mutex).lock();
  attachAnew(segment, 7).find('mutex', t.mutex).unlock();
  attachAnew(segment, 7).find('mutex', t.mutex).lock();
  assert.deepEqual([segment.reportDeath(7), segment.reportDeath(7)], [true, false]);
  assert.throws(() => attachAnew(segment, 7).find('mutex', t.mutex).unlock(), /does not hold/);
  assert.equal(mutex.tryLock().ownerDied, true);
});

test('the participant table has 128 slots, and takes only numbers that fit', () => {
  const segment = sharedSegment();
  for (const participant of [-1, 0.5, 2 ** 31 - 1]) assert.throws(() => attachAnew(segment, participant), RangeError);
  const attached = Array.from({ length: 128 }, (_, participant) => attachAnew(segment, participant));
  assert.throws(() => attachAnew(segment, 128), /room for 128 participants/);
  assert.throws(() => attached[5].reportDeath(5), /this thread, which has not died/);
  segment.reportDeath(5);
  assert.equal(attachAnew(segment, 2 ** 31 - 2).reportDeath(6), true);
});

test('ids go on working when their number wraps', () => {
  const original = sharedSegment();
  original.construct('mutex', t.mutex);
  original.core.host.table[0] = 2 ** 28 - 4;
  const segment = Segment.restore(original.snapshot(), { shared: true });
  const handles = Array.from({ length: 8 }, () => attachAnew(segment).find('mutex', t.mutex));
  for (const holder of handles) holder.withLock(() => assert.deepEqual(handles.filter((handle) => handle.tryLock()), []));
});

/** Runs `scenario` with a read-only mapping, while a writer is next in line behind another's read. */
const behindWriter = (scenario) => inDirectory(async (directory) => {
  const path = join(directory, 'segment');
  const file = MappedFile.create(path, { size: 1 << 16 });
  const [holder, reader] = [0, 1].map(() => MappedFile.open(path, { readOnly: true }));
  const order = [];
  // Only the lock itself can keep a read open across an await.
  const { gate } = holder.core.locks;
  gate.lockShared();
  const writing = file.transactionAsync(() => order.push('writer'));
  await assertTimesOut((options) => file.transactionAsync(() => {}, options), 40);
  gate.unlockShared();
  await Promise.all([scenario(reader, () => order.push('reader')), writing]);
  for (const segment of [file, holder, reader]) segment.close();
  return order;
});

test('a read-only reader lets a waiting writer go first', () => withoutStalls(async () => {
  assert.deepEqual(await behindWriter((reader, look) => reader.readAsync(look)), ['writer', 'reader']);
}));

test('a read-only reader does not wait for ever for a writer that has gone silent', async () => {
  // While this thread blocks, the writer that it has queued is silent.
  assert.deepEqual(await behindWriter((reader, look) => reader.read(look)), ['reader', 'writer']);
});

test.run();
