// Runs a random program on a durable file over a simulated disk, and checks the images that a power cut could leave.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { seededRandom } from '../../support/random.js';
import { Disk, intercepting, NO_SYNCS, recorder } from './disk.js';

const OPTIONS = { size: 2 ** 13, maxSize: 2 ** 20, durable: true };
const Texts = t.treeMap(t.u32, t.string);
const KEYS = 40;
const STEPS = 30;
/** How many lives a file has before a new one takes its place. */
const LIVES = 4;

/** The file's content: how many commits it has had, and its entries. */
function contentOf(file) {
  return file.read(() => ({ commits: file.find('commits', t.u32)?.value ?? 0, texts: new Map(file.find('texts', Texts)) }));
}

/** What the file may hold: the entries after each commit so far, and the range of commits that it may be at. */
class Model {
  constructor(states = [new Map()], safe = 0, returned = 0) {
    this.states = states;
    /** The last commit that has been promised to survive a power cut. */
    this.safe = safe;
    /** The last commit whose call has returned, and which therefore survives a kill. */
    this.returned = returned;
  }

  get latest() {
    return this.states.length - 1;
  }

  copy() {
    return new Model([...this.states], this.safe, this.returned);
  }

  /** Gives the commit that the file is at. */
  check(file, least) {
    const { commits, texts } = contentOf(file);
    assert.ok(commits >= least && commits <= this.latest, `the file is at commit ${commits}, not at one from ${least} to ${this.latest}`);
    assert.deepEqual(texts, this.states[commits]);
    return commits;
  }
}

/** A user of the file, from opening it to closing it. */
class Program {
  #handles = [];

  constructor(path, model, random) {
    Object.assign(this, { path, model, random });
  }

  async run() {
    const { model, random } = this;
    try {
      const commits = model.check(this.#open(), model.returned);
      model.states.length = commits + 1;
      model.returned = commits;
      for (let step = random.below(STEPS); step >= 0; step--) await this.#step();
      while (this.#handles.length > 0) this.#close(this.#handles[0]);
    } finally {
      for (const { file } of this.#handles) file.close();
    }
  }

  #open() {
    this.#handles.push({ file: MappedFile.openOrCreate(this.path, OPTIONS), committed: 0 });
    return this.#handles.at(-1).file;
  }

  #close(handle) {
    handle.file.close();
    this.#handles.splice(this.#handles.indexOf(handle), 1);
    this.#promise(handle.committed);
  }

  #promise(commit) {
    this.model.safe = Math.max(this.model.safe, commit);
  }

  /** Makes the next commit's changes, to the file and to the model, and gives its number. */
  #change(handle, clear = false) {
    const { model, random } = this;
    const { file } = handle;
    const state = new Map(model.states.at(-1));
    const texts = file.findOrConstruct('texts', Texts);
    if (clear) for (const map of [state, texts]) map.clear();
    for (let count = clear ? 0 : random.pick([1, 1, 3, 12]); count > 0; count--) {
      const key = random.below(KEYS);
      const text = random() < 0.3 ? undefined : ''.padEnd(random.below(random.pick([40, 700, 5000])), `${model.latest}.${count} `);
      for (const map of [state, texts]) {
        if (text === undefined) map.delete(key);
        else map.set(key, text);
      }
    }
    file.findOrConstruct('commits', t.u32).value++;
    return (handle.committed = model.states.push(state) - 1);
  }

  #commit(handle, sync, clear) {
    this.model.returned = handle.file.transaction(() => this.#change(handle, clear), { sync });
    if (sync) this.#promise(this.model.returned);
  }

  async #commitAsync(handle) {
    const commit = await handle.file.transactionAsync(() => this.#change(handle));
    this.model.returned = Math.max(this.model.returned, commit);
    this.#promise(commit);
  }

  /** Commits while a reader stays at an earlier commit, which holds checkpoints back. */
  #commitBehindReader(handle) {
    const { model, random } = this;
    const reader = MappedFile.open(this.path, { readOnly: random() < 0.5 });
    try {
      reader.read(() => {
        const seen = model.check(reader, model.latest);
        for (let count = random.below(6); count >= 0; count--) this.#commit(handle, false);
        assert.equal(model.check(reader, seen), seen);
      });
    } finally {
      reader.close();
    }
  }

  #step() {
    const { model, random } = this;
    if (this.#handles.length === 0) this.#open();
    const handle = random.pick(this.#handles);
    const { file } = handle;
    const commit = () => this.#commit(handle, true);
    const commitUnsynced = () => this.#commit(handle, false);
    return random.pick([
      commit, commit, commit, commitUnsynced, commitUnsynced, commitUnsynced,
      () => Promise.all(Array.from({ length: 1 + random.below(8) }, () => this.#commitAsync(handle))),
      () => setImmediate(),
      () => this.#commitBehindReader(handle),
      () => {
        file.flush();
        this.#promise(model.latest);
      },
      () => assert.throws(() => file.transaction(() => {
        file.findOrConstruct('texts', Texts).set(0, 'x'.repeat(random.below(50_000)));
        throw new RangeError();
      }), RangeError),
      () => (this.#handles.length < 2 && random() < 0.6 ? this.#open() : this.#close(handle)),
      () => {
        if (random() < 0.6) return;
        this.#commit(handle, false, true);
        file.shrinkToFit();
      },
    ])();
  }
}

/** An image must open by itself, validate, and be at a permitted commit: the same one for a reader and for a writer. */
function checkImage({ disk, model }, directory, readFirst) {
  const path = disk.mount(directory);
  const look = (file) => {
    try {
      file.validate();
      return model.check(file, model.safe);
    } finally {
      file.close();
    }
  };
  // Until the first commit, the file may be missing or unfinished.
  const seen = readFirst && model.latest > 0 ? look(MappedFile.open(path, { readOnly: true })) : undefined;
  const recovered = look(model.latest > 0 ? MappedFile.open(path) : MappedFile.openOrCreate(path, OPTIONS));
  assert.equal(recovered, seen ?? recovered);
  assert.deepEqual(readdirSync(directory), ['data']);
  if (!readFirst) assert.equal(look(MappedFile.open(path, { readOnly: true })), recovered);
}

/** The function that asked for the sync which is running, and the place in it. Frames that only pass a sync on are left out. */
function syncSite(target) {
  const limit = Error.stackTraceLimit;
  const prepare = Error.prepareStackTrace;
  Error.stackTraceLimit = 16;
  Error.prepareStackTrace = (_, frames) => frames;
  const frames = new Error().stack;
  Error.stackTraceLimit = limit;
  Error.prepareStackTrace = prepare;
  const passesOn = /^(|next|syncLog|syncFile|syncName|syncLogInBackground|Device\..*|settle|store|copyTable)$/;
  const frame = frames.find((it) => /[\\/]dist[\\/]/.test(it.getFileName()) && !passesOn.test(it.getFunctionName() ?? ''));
  return `${target} in ${frame.getFunctionName()}:${frame.getLineNumber()}:${frame.getColumnNumber()}`;
}

export class BadImage extends Error {}

/** Lets a file live and die again and again. Each life starts from a kill or a power cut in the one before. */
export class PowerCuts {
  /** How many images it has checked, by what was being synced when, or just before, the power failed. */
  checked = new Map();
  images = 0;
  /** Every place from which a sync has been asked for. */
  sites = new Set();
  #start;
  #lives = 0;

  /** @param omitted - One of the `sites`, whose sync is to do nothing. */
  constructor(directory, seed, omitted) {
    Object.assign(this, { directory, omitted, random: seededRandom(seed) });
  }

  /** Runs one life, and checks about `count` of its images. */
  async live(count) {
    const { random, directory } = this;
    const { disk, model } = this.#lives++ % LIVES === 0 ? { disk: new Disk(), model: new Model() } : this.#start;
    const path = disk.mount(join(directory, 'live'));
    const moments = new Map();
    let site = 'nothing yet';
    /** What the omitted sync has left unsafe, until another sync makes up for it. */
    let exposed;
    const skips = (target) => {
      this.sites.add((site = syncSite(target)));
      if (site === this.omitted) exposed = target;
      return site === this.omitted;
    };
    const onChange = (kind) => {
      if (kind === 'write' && random() < 0.8) return;
      const key = exposed ? this.omitted : site;
      if (kind === 'sync' && site !== this.omitted && site.startsWith(`${exposed} `)) exposed = undefined;
      if (!moments.has(key)) moments.set(key, []);
      moments.get(key).push({ disk: disk.copy(), model: model.copy() });
    };
    await intercepting(recorder(disk, join(directory, 'live'), onChange, skips), () => new Program(path, model, random).run());
    assert.ok(!existsSync(`${path}-log`));
    onChange('closed');
    // Choosing the place first gives the rare steps of closing as many cuts as the frequent commits.
    const choose = (key = random.pick([...moments.keys()])) => ({ key, ...random.pick(moments.get(key)) });
    await intercepting(NO_SYNCS, () => {
      if (this.omitted && !moments.has(this.omitted)) return;
      for (let i = 0; i < count; i++) this.#check(choose(this.omitted));
    });
    const next = choose();
    const killed = this.omitted !== undefined || random() < 0.5;
    this.#start = killed ? next : { disk: next.disk.cut(random), model: new Model(next.model.states, next.model.safe, next.model.safe) };
  }

  #check({ key, disk, model }) {
    const { random } = this;
    try {
      checkImage({ disk: disk.cut(random), model }, join(this.directory, 'image'), random() < 0.5);
    } catch (cause) {
      throw new BadImage(`image ${this.images}, cut at the sync of ${key}: ${cause.message}`, { cause });
    }
    this.images++;
    this.checked.set(key, (this.checked.get(key) ?? 0) + 1);
  }
}
