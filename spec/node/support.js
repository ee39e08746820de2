import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { on, once } from 'node:events';
import { cpSync, fstatSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { suite } from 'uvu';
import { system } from '#internal';
import { ROOT, scratchFolder } from '../support/project.js';

export const WINDOWS = process.platform === 'win32';
/** Whether the kernel is Linux, with its /proc and its tools, whichever system the library uses on it. */
export const LINUX = process.platform === 'linux';
/** Whether the library uses the portable POSIX system, as it does on macOS. */
export const POSIX = process.platform === 'darwin' || process.env.STOWAGE_SYSTEM === 'posix';
/** Whether qemu runs this process, and so keeps its limits and its signals to itself. */
export const EMULATED = 'STOWAGE_EMULATED' in process.env;
/** How `Peer.ended` reports a process that has sent itself SIGKILL. */
export const SELF_KILLED = WINDOWS ? 1 : 'SIGKILL';

const PEER = fileURLToPath(new URL('peers/main.js', import.meta.url));
/** Only a peer that hangs gets this old. */
const LIFE_MS = EMULATED ? 600_000 : 60_000;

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
  directory = realpathSync(mkdtempSync(join(tmpdir(), 'stowage spec ü語-')));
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
    return this.workerWith({}, part, ...values);
  }

  workerWith(options, part, ...values) {
    const worker = new Worker(PEER, { ...options, argv: [JSON.stringify([part, ...values])] });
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
    for (const path of namedFiles(this)) rmSync(path);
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
  /** `test.if(condition)(name, play)` is for what only some systems have. */
  return Object.assign(add, { run: test.run, if: (condition) => (condition ? add : test.skip) });
}

/** Lets peers that have said they are ready start together, and gives what each returns. */
export async function race(peers) {
  for (const peer of peers) await peer.next();
  for (const peer of peers) peer.tell();
  return Promise.all(peers.map((peer) => peer.next()));
}

/** A copy of the peer and the library, in a place from which no package can be found. */
export function isolatedPeer() {
  const directory = scratchFolder('peer');
  for (const part of ['package.json', 'dist', 'spec/node', 'spec/support', 'docs/examples']) {
    cpSync(join(ROOT, part), join(directory, part), { recursive: true });
  }
  return join(directory, 'spec/node/peers/main.js');
}

/** Whether the kernel lets a process have mounts of its own, which nothing else sees. */
export const HAS_NAMESPACES = LINUX && spawnSync('unshare', ['-Urm', 'true']).status === 0;

/** A command that runs another with a file system of its own, of `bytes` bytes, on `directory`. */
export function onFileSystem(type, directory, bytes) {
  return ['unshare', '-Urm', 'sh', '-c', `mount -t ${type} -o size=${bytes} none "$0" && exec "$@"`, directory];
}

/** How many files this process has open, from the lowest numbers, which every system gives out first. */
export function openDescriptors() {
  let count = 0;
  for (let fd = 0; fd < 256; fd++) {
    try {
      if (fstatSync(fd).isFile()) count++;
    } catch {
      // It is not open.
    }
  }
  return count;
}

/** The file behind a named object. */
export function fileOfName(name, prefix = '') {
  return system().pathOfName(prefix + name);
}

/** The files of all named objects whose names contain the scene's. */
export function namedFiles({ name }) {
  const directory = dirname(fileOfName('any'));
  return readdirSync(directory).filter((entry) => entry.includes(name)).map((entry) => join(directory, entry));
}

/** The permission bits that a file gets when it is asked to have `mode`. Windows knows only whether it is read-only. */
export function modeFor(mode) {
  if (!WINDOWS) return mode;
  return mode & 0o200 ? 0o666 : 0o444;
}
