// What peers do. A lock is named after its type, as in segment.find('mutex', t.mutex).
import assert from 'node:assert/strict';
import { readlinkSync } from 'node:fs';
import * as t from 'stowage/types';

export const Cells = t.array(t.i32);
export const Cell = { Ready: 0, Done: 1, Stop: 2, Count: 3, Inside: 4, Readers: 5 };
export const CELLS = Object.keys(Cell).length;

export const Job = t.struct({ sender: t.u8, number: t.u32, text: t.string });
export const Jobs = t.messageQueue(Job, { capacity: 8 });
export const Accounts = t.treeMap(t.string, t.struct({ lock: t.mutex, balance: t.f64 }));
export const Log = t.vector(t.u32);

export const jobFor = (sender, number) => ({ sender, number, text: `${number} ${'é'.repeat(number % 200)}` });

const find = (segment, name) => segment.find(name, t[name]);
const announce = (cells, cell = Cell.Ready) => Atomics.add(cells, cell, 1);
const stopped = (cells) => Atomics.load(cells, Cell.Stop) !== 0;
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

export const threadPath = () => `/proc/${readlinkSync('/proc/thread-self')}`;

/** Calls one method, and gives whether it took anything, and from a dead owner. */
export async function call({ segment, cells }, name, method, ...args) {
  const object = find(segment, name);
  announce(cells);
  const result = await object[method](...args);
  return result && { ownerDied: result.ownerDied };
}

/** Adds to a counter with no atomic step of its own, in each form of locking by turns. */
export async function count({ segment, cells }, name, times) {
  const lock = find(segment, name);
  const add = () => {
    const before = cells[Cell.Count];
    if (before % 500 === 0) pause(1);
    cells[Cell.Count] = before + 1;
  };
  const [scoped, scopedAsync] = name === 'semaphore' ? ['withPermit', 'withPermitAsync'] : ['withLock', 'withLockAsync'];
  for (let i = 0; i < times; i++) {
    if (i % 10 === 0) await lock[scopedAsync](add);
    else lock[scoped](add);
  }
}

/** Takes a lock again as soon as it has let go of it. */
export function hog({ segment, cells }, name, method) {
  const lock = find(segment, name);
  while (!stopped(cells)) {
    lock[method](() => pause(2));
    announce(cells);
  }
}

export function readAndWrite({ segment, cells }, times) {
  const lock = find(segment, 'sharedMutex');
  const visit = (mine, check) => () => {
    Atomics.add(cells, mine, 1);
    if (Atomics.add(cells, Cell.Count, 1) % 200 === 0) pause(1);
    check();
    Atomics.sub(cells, mine, 1);
  };
  const write = visit(Cell.Inside, () => assert.deepEqual([cells[Cell.Inside], cells[Cell.Readers]], [1, 0]));
  const read = visit(Cell.Readers, () => assert.equal(cells[Cell.Inside], 0));
  for (let i = 0; i < times; i++) {
    if (i % 4 === 0) lock.withLock(write);
    else lock.withLockShared(read);
  }
}

/** Rewrites the struct that holds the lock which it holds. */
export function deposit({ segment }, times) {
  const accounts = segment.find('accounts', Accounts);
  const { lock } = segment.read(() => accounts.get('ada'));
  for (let i = 0; i < times; i++) {
    lock.withLock(() => segment.transaction(() => {
      const account = accounts.get('ada');
      accounts.set('ada', { ...account, balance: account.balance + 1 });
    }));
  }
}

/** Waits on the condition once, or until the counter has reached `least`. */
export function awaitCondition({ segment, cells }, least) {
  return find(segment, 'mutex').withLock((guard) => {
    announce(cells);
    find(segment, 'condition').wait(guard, least === undefined ? {} : { until: () => cells[Cell.Count] >= least });
    announce(cells, Cell.Done);
    return guard.ownerDied;
  });
}

/** Moves the counter on whenever it is this peer's turn. One lost notification stops the game. */
export function takeTurns({ segment, cells }, seat, seats, rounds) {
  const condition = find(segment, 'condition');
  for (let i = 0; i < rounds; i++) {
    find(segment, 'mutex').withLock((guard) => {
      condition.wait(guard, { until: () => cells[Cell.Count] % seats === seat, timeout: 60_000 });
      cells[Cell.Count]++;
    });
    if (seats === 2) condition.notifyOne();
    else condition.notifyAll();
  }
}

export async function send({ segment, cells }, sender, from, to) {
  const jobs = segment.find('jobs', Jobs);
  announce(cells);
  for (let number = from; number < to; number++) {
    if (number % 7 === 3) await jobs.sendAsync(jobFor(sender, number));
    else jobs.send(jobFor(sender, number));
  }
}

export async function receive({ segment, cells }, times) {
  const jobs = segment.find('jobs', Jobs);
  const values = [];
  announce(cells);
  while (values.length < times) values.push((values.length % 7 === 3 ? await jobs.receiveAsync() : jobs.receive()).value);
  return values;
}

/** Never waits, so that a kill is likely to find it in the middle of a change. */
export function churn({ segment, cells }) {
  const jobs = segment.find('jobs', Jobs);
  for (let number = 0; ; number++) {
    if (!jobs.trySend(jobFor(0, number)) || number % 3 === 0) jobs.tryReceive();
    announce(cells);
  }
}

/** Logs each job in the transaction that receives it. */
export function consume({ segment, cells }) {
  const jobs = segment.find('jobs', Jobs);
  const log = segment.find('log', Log);
  for (;;) {
    jobs.waitForMessage();
    segment.transaction(() => {
      const job = jobs.tryReceive();
      announce(cells);
      pause(0.2);
      log.pushBack(job.value.number);
    });
  }
}

/** Sends in a transaction that stays open until it is told to stop. */
export function sendAndStall({ segment, cells }, number) {
  segment.transaction(() => {
    segment.find('jobs', Jobs).send(jobFor(0, number));
    announce(cells);
    while (!stopped(cells)) pause(2);
  });
}
