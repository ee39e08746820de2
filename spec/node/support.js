import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { on, once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { suite } from 'uvu';

const PEER = fileURLToPath(new URL('peers/main.js', import.meta.url));
/** Only a peer that hangs gets this old. */
const LIFE_MS = 60_000;

/** Another process or worker that plays one of the parts in peers/. */
class Peer {
  #messages;
  #post;
  #end;

  constructor(emitter, { post, end, lastEvent }) {
    this.#messages = on(emitter, 'message', { close: [lastEvent] });
    this.#post = post;
    this.#end = end;
    const watchdog = setTimeout(end, LIFE_MS);
    this.pid = emitter.pid;
    /** Its exit code, or the signal that ended it. */
    this.ended = once(emitter, lastEvent).then(([code, signal]) => signal ?? code, (error) => error).finally(() => clearTimeout(watchdog));
  }

  /** The next thing that it says. What its part returns is the last, and then it has to end well by itself. */
  async next() {
    const { done, value } = await this.#messages.next();
    if (done) throw new Error(`The peer ended with ${await this.ended} and had no more to say.`);
    const [{ said, last }] = value;
    if (last) assert.equal(await this.ended, 0);
    return said;
  }

  tell(message = 'go') {
    this.#post(message);
  }

  /** SIGKILL, or `terminate()`. */
  kill() {
    this.#end();
    return this.ended;
  }
}

/** What one test makes, all of which is removed after it. */
class Scene {
  directory = mkdtempSync(join(tmpdir(), 'stowage-spec-'));
  path = join(this.directory, 'data');
  name = `spec-${randomUUID()}`;
  #handles = [];
  #peers = [];

  /** Closes the handle after the test. */
  keep(handle) {
    this.#handles.push(handle);
    return handle;
  }

  process(part, ...values) {
    return this.processWith({}, part, ...values);
  }

  /** @param prefix - A command that is to run Node. */
  processWith({ prefix = [], flags = [], script = PEER, env = process.env }, part, ...values) {
    const [command, ...rest] = [...prefix, process.execPath, ...flags, script, JSON.stringify([part, ...values])];
    const child = spawn(command, rest, { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    return this.#add(child, { post: (message) => child.send(message), end: () => child.kill('SIGKILL'), lastEvent: 'close' });
  }

  worker(part, ...values) {
    const worker = new Worker(PEER, { argv: [JSON.stringify([part, ...values])] });
    return this.#add(worker, { post: (message) => worker.postMessage(message), end: () => worker.terminate(), lastEvent: 'exit' });
  }

  /** Starts a peer of either kind, and waits for its first word. */
  async ready(kind, part, ...values) {
    const peer = this[kind](part, ...values);
    await peer.next();
    return peer;
  }

  async clear() {
    await Promise.all(this.#peers.map((peer) => peer.kill()));
    for (const handle of this.#handles) handle.close();
    rmSync(this.directory, { recursive: true });
    for (const entry of readdirSync('/dev/shm')) if (entry.includes(this.name)) rmSync(join('/dev/shm', entry));
  }

  #add(emitter, controls) {
    this.#peers.push(new Peer(emitter, controls));
    return this.#peers.at(-1);
  }
}

/** A suite whose tests each get a `Scene`. */
export function scenes(title) {
  const test = suite(title);
  const add = (name, play) => test(name, async () => {
    const scene = new Scene();
    try {
      await play(scene);
    } finally {
      await scene.clear();
    }
  });
  return Object.assign(add, { run: test.run });
}

/** Lets peers that have said they are ready start together, and gives what each returns. */
export async function race(peers) {
  for (const peer of peers) await peer.next();
  for (const peer of peers) peer.tell();
  return Promise.all(peers.map((peer) => peer.next()));
}

/** All that a peer needs, as one file: it starts several times sooner, and finds koffi only through NODE_PATH. */
export async function bundlePeer(directory) {
  const { build } = await import('esbuild');
  const outfile = join(directory, 'peer.mjs');
  await build({ entryPoints: [PEER], outfile, bundle: true, format: 'esm', platform: 'node' });
  return outfile;
}

export function openDescriptors() {
  return readdirSync('/proc/self/fd').length;
}
