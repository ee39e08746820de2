import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { LockTimeoutError, Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import { suite } from 'uvu';
import { Cell, Cells, CELLS } from './tasks.js';

const PEER = new URL('./peer.js', import.meta.url);
const SIZES = { size: 1 << 18, maxSize: 1 << 24 };
/** Only ends a spec that would otherwise hang. */
export const PATIENCE = { timeout: 60_000 };

export const sharedSegment = () => Segment.shared(SIZES);

/** A clone of the buffer attaches as a thread of its own would. */
export const attachAnew = (segment, participant) => Segment.attach(structuredClone(segment.buffer), { participant });

export async function eventually(holds) {
  const deadline = performance.now() + PATIENCE.timeout;
  while (!holds()) {
    assert.ok(performance.now() < deadline, `never happened: ${holds}`);
    await delay(2);
  }
}

/** Asserts that a call with a timeout gives up, and not before its time. */
export async function assertTimesOut(call, timeout = 15) {
  const start = performance.now();
  await assert.rejects(async () => call({ timeout }), LockTimeoutError);
  assert.ok(performance.now() - start >= timeout);
}

/** A waiter that stands still for 64 ms loses its place, so an order of waiters counts only from a run that was not held up. */
export async function withoutStalls(scenario) {
  for (const deadline = performance.now() + PATIENCE.timeout; ; ) {
    let [last, longest] = [performance.now(), 0];
    const tick = () => ([last, longest] = [performance.now(), Math.max(longest, performance.now() - last)]);
    const timer = setInterval(tick, 2);
    try {
      return await scenario();
    } catch (error) {
      tick();
      if (longest < 30 || last > deadline) throw error;
    } finally {
      clearInterval(timer);
    }
  }
}

/** Another thread or process, which runs the functions of tasks.js one at a time. */
class Peer {
  idle = true;

  constructor(channel, post, kill) {
    Object.assign(this, { channel, post, kill });
  }

  async run(task, ...args) {
    this.idle = false;
    this.post({ task, args });
    const [{ result, error }] = await once(this.channel, 'message');
    this.idle = true;
    if (error) throw Object.assign(new Error(), error);
    return result;
  }

  /** Starts a task that is to end by the death of the peer. */
  start(task, ...args) {
    this.run(task, ...args).catch((error) => (this.failure = error));
  }
}

const workers = {
  create: () => sharedSegment(),
  whereIs: (segment) => ({ buffer: segment.buffer }),
  spawn() {
    const worker = new Worker(PEER);
    const { threadId } = worker;
    return new Peer(worker, (message) => worker.postMessage(message), async (segment) => {
      await worker.terminate();
      segment?.reportDeath(threadId);
    });
  },
};

const processes = {
  create: (path) => MappedFile.create(path, SIZES),
  whereIs: (_, path) => ({ path }),
  spawn() {
    const child = fork(PEER, { serialization: 'advanced' });
    const exit = once(child, 'exit');
    return new Peer(child, (message) => child.send(message), async (segment) => {
      // One that ends by itself writes its coverage.
      if (segment) child.kill('SIGKILL');
      else child.disconnect();
      await exit;
    });
  },
};

/** A new segment, and the peers that share it. Starting a peer is slow, so those that survive a test serve the next. */
class Stage {
  peers = [];

  constructor(kind, path, spare) {
    Object.assign(this, { kind, path, spare });
    this.segment = kind.create(path);
    this.cells = this.segment.construct('cells', Cells, new Int32Array(CELLS)).data();
  }

  async peer() {
    const peer = this.spare.pop() ?? this.kind.spawn();
    this.peers.push(peer);
    await peer.run('open', this.kind.whereIs(this.segment, this.path));
    return peer;
  }

  several(count) {
    return Promise.all(Array.from({ length: count }, () => this.peer()));
  }

  async kill(peer) {
    this.peers.splice(this.peers.indexOf(peer), 1);
    await peer.kill(this.segment);
    if (peer.failure) throw peer.failure;
  }

  /** Resolves once peers have counted `cell` up to `count`. */
  reached(count, cell = Cell.Ready) {
    return eventually(() => Atomics.load(this.cells, cell) >= count);
  }

  stop() {
    Atomics.store(this.cells, Cell.Stop, 1);
  }

  async end() {
    for (const peer of [...this.peers]) {
      if (peer.idle) this.spare.push(peer);
      else await this.kill(peer);
    }
    this.segment.validate();
    this.segment.close?.();
  }
}

/** Runs the tests that `define` declares twice: between workers, and between processes. Each is given a `Stage`. */
export function betweenPeers(title, define) {
  for (const [name, kind] of Object.entries({ workers, processes })) {
    const test = suite(`${title}, between ${name}`);
    const spare = [];
    define((description, body) => test(description, () => inDirectory(async (directory) => {
      const stage = new Stage(kind, join(directory, 'segment'), spare);
      try {
        await body(stage);
      } finally {
        await stage.end();
      }
    })));
    test.after(() => Promise.all(spare.map((peer) => peer.kill())));
    test.run();
  }
}

export async function inDirectory(use) {
  const directory = mkdtempSync(join(tmpdir(), 'stowage-sync-'));
  try {
    return await use(directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}
