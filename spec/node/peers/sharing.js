// Parts that use a file, a lock or a queue as a program would.
import { readFileSync, writeFileSync } from 'node:fs';
import { MappedFile, NamedMessageQueue, SharedMemory } from 'stowage/node';
import * as t from 'stowage/types';
import { GROWING, Job, LOCKS, Numbers, openNumbers } from '../model.js';
import { ask, failureOf, freeze, say } from './channel.js';

export async function append(kind, where, count) {
  await ask();
  const segment = { MappedFile, SharedMemory }[kind].openOrCreate(where, GROWING);
  const numbers = segment.findOrConstruct('numbers', Numbers);
  for (let i = 0; i < count; i++) segment.transaction(() => numbers.pushBack(numbers.size));
  segment.close();
}

export async function create(path) {
  await ask();
  return failureOf(() => MappedFile.create(path, GROWING).close()).code;
}

export function freezeInTransaction(path) {
  const { file, numbers } = openNumbers(path);
  file.transaction(() => {
    numbers.set(0, -1);
    numbers.resize(50_000, -1);
    freeze();
  });
}

export function freezeInRead(path, options) {
  MappedFile.open(path, options).read(freeze);
}

/** Keeps all the numbers equal between transactions, and never within one. */
export function countUp(path) {
  const { file, numbers } = openNumbers(path);
  say('ready');
  for (;;) {
    file.transaction(() => {
      for (let i = 0; i < numbers.size; i++) numbers.set(i, numbers.get(i) + 1);
    });
  }
}

export function hold(kind, where, method = 'lock') {
  LOCKS[kind](where).lock[method]();
  freeze();
}

export function waitForLock(kind, where, method) {
  const { lock } = LOCKS[kind](where);
  say(lock.tryLock() === undefined);
  return Promise.resolve(lock[method]()).then(({ ownerDied }) => ({ ownerDied }));
}

/** Adds to a number in a plain file, which loses counts unless the lock excludes. */
export async function count(kind, where, counter, times) {
  const { lock } = LOCKS[kind](where);
  const add = () => writeFileSync(counter, String(Number(readFileSync(counter, 'utf8')) + 1).padEnd(10), { flag: 'r+' });
  await ask();
  for (let i = 0; i < times; i++) {
    if (i % 2 === 0) lock.withLock(add);
    else await lock.withLockAsync(add);
  }
}

export function waitOnCondition(path) {
  const file = MappedFile.open(path);
  const guard = file.find('lock', t.mutex).lock();
  const open = file.find('open', t.bool);
  say('ready');
  file.find('opened', t.condition).wait(guard, { until: () => open.value });
  guard.unlock();
  return 'woken';
}

export async function produce(name, sender, jobs) {
  await ask();
  const queue = NamedMessageQueue.openOrCreate(name, Job, { capacity: 2 });
  for (let serial = 0; serial < jobs; serial++) queue.send({ sender, serial, text: `job ${serial} ✓` });
  queue.close();
}

export async function consume(name, method) {
  const queue = NamedMessageQueue.open(name, Job);
  say('ready');
  return (await queue[method]()).value;
}
