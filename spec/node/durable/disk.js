// A model of a device that can lose power. It is told of every write and sync at the system interface.
import { fstatSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { system } from '#internal';

const SECTOR = 512;
/** The one thing that is assumed never to be torn: a segment's magic number, an aligned word that is written alone. */
const WORD = 8;
const NAMES = ['data', 'data-log'];

function resized(bytes, length) {
  const copy = Buffer.alloc(length);
  bytes.copy(copy);
  return copy;
}

/** The bytes that are safe on the device, and the changes since, which are writes `{ offset, bytes }` and `{ length }`. */
class File {
  constructor(safe = Buffer.alloc(0), pending = []) {
    this.safe = safe;
    this.pending = pending;
  }

  copy() {
    return new File(this.safe, [...this.pending]);
  }

  /** What a reader sees after the given changes. */
  after(changes) {
    let content = Buffer.from(this.safe);
    for (const { offset, bytes, length = Math.max(content.length, offset + bytes.length) } of changes) {
      if (length !== content.length) content = resized(content, length);
      if (bytes) content.set(bytes, offset);
    }
    return content;
  }

  /** Makes safe those of `changes` that are still pending. */
  sync(changes) {
    const synced = this.pending.splice(0, this.pending.lastIndexOf(changes.at(-1)) + 1);
    if (synced.length > 0) this.safe = this.after(synced);
  }

  /** What a power cut may leave. Each sector of each write is kept, dropped or torn by itself, so any order can result. */
  cut(random) {
    const [keep, tear] = random.pick([[0, 0], [0.5, 0], [0.9, 0], [1, 0.05], [0.5, 0.2], [1, 1]]);
    const wholeWrites = random() < 0.3;
    const lengths = [this.safe.length];
    const kept = [];
    for (const { offset, bytes, length = Math.max(lengths.at(-1), offset + bytes.length) } of this.pending) {
      lengths.push(length);
      const keepsWrite = random() < keep;
      if (!bytes && keepsWrite) kept.push({ length });
      for (let from = offset, to; bytes && from < offset + bytes.length; from = to) {
        to = Math.min(offset + bytes.length, from - (from % SECTOR) + SECTOR);
        if (!(wholeWrites ? keepsWrite : random() < keep)) continue;
        const split = from + random.below(to - from);
        const [start, end] = bytes.length > WORD && random() < tear ? random.pick([[from, split], [split, to]]) : [from, to];
        kept.push({ offset: start, bytes: bytes.subarray(start - offset, end - offset) });
      }
    }
    const length = random() < 0.6 ? lengths.at(-1) : random.pick(lengths);
    // Setting the length first spares a copy for each sector.
    return resized(this.after([{ length: Math.max(...lengths) }, ...kept]), length);
  }
}

/** One directory of a device. Changes of its names, `{ name, file }`, are pending until it is synced. */
export class Disk {
  constructor(safe = new Map(), pending = []) {
    this.safe = safe;
    this.pending = pending;
  }

  static #apply(names, changes) {
    const result = new Map(names);
    for (const { name, file } of changes) {
      if (file) result.set(name, file);
      else result.delete(name);
    }
    return result;
  }

  get files() {
    return Disk.#apply(this.safe, this.pending);
  }

  syncNames() {
    this.safe = this.files;
    this.pending = [];
  }

  /** The disk as a kill leaves it: all is visible, and what was not synced can still be lost. */
  copy() {
    const copies = new Map();
    const copyOf = (file) => file && (copies.get(file) ?? copies.set(file, file.copy()).get(file));
    const safe = new Map(Array.from(this.safe, ([name, file]) => [name, copyOf(file)]));
    return new Disk(safe, this.pending.map(({ name, file }) => ({ name, file: copyOf(file) })));
  }

  /** A disk that a power cut may leave. */
  cut(random) {
    const names = Disk.#apply(this.safe, this.pending.filter(() => random() < 0.5));
    return new Disk(new Map(Array.from(names, ([name, file]) => [name, new File(file.cut(random))])));
  }

  /** Puts real files in a new `directory`, and gives the path of the main one. */
  mount(directory) {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory);
    for (const [name, file] of this.files) writeFileSync(join(directory, name), file.after(file.pending));
    return join(directory, NAMES[0]);
  }
}

/** Replaces calls of the system interface while `run` runs. Each replacement gets the real call as its first argument. */
export async function intercepting(replacements, run) {
  const calls = system();
  const real = { ...calls };
  for (const [name, replacement] of Object.entries(replacements)) calls[name] = (...args) => replacement(real[name], ...args);
  try {
    return await run();
  } finally {
    Object.assign(calls, real);
  }
}

/** Replacements for tests that lose no power, or lose it only in the model. */
export const NO_SYNCS = { syncData() {}, syncDirectory() {}, syncDataAsync: () => setImmediate() };

/**
 * Replacements that keep `disk` in step with the real files in `directory`. The shared index is left out, since its content means
 * nothing once its users are dead.
 * @param onChange - Is called after every write, and before and after every sync.
 * @param skips - Is called with the name of what is to be synced. If it gives true, the sync does nothing.
 */
export function recorder(disk, directory, onChange, skips) {
  const find = (fd) => {
    const { ino } = fstatSync(fd, { bigint: true });
    const name = NAMES.find((it) => statSync(join(directory, it), { bigint: true, throwIfNoEntry: false })?.ino === ino);
    if (name && !disk.files.has(name)) disk.pending.push({ name, file: new File() });
    return { name, file: disk.files.get(name) };
  };
  const note = (fd, change) => {
    const { file } = find(fd);
    file?.pending.push(change);
    if (file) onChange('write');
  };
  const beginSync = (fd) => {
    const { name, file } = find(fd);
    const covered = skips(name) || !file ? undefined : [...file.pending];
    onChange('sync');
    return () => {
      if (covered) file.sync(covered);
      onChange('synced');
    };
  };
  return {
    write(write, fd, bytes, offset) {
      write(fd, bytes, offset);
      note(fd, { offset, bytes: Buffer.from(bytes) });
    },
    truncate(truncate, fd, length) {
      truncate(fd, length);
      note(fd, { length });
    },
    allocate(allocate, fd, length) {
      const done = allocate(fd, length);
      if (done) note(fd, { length: fstatSync(fd).size });
      return done;
    },
    remove(remove, path) {
      remove(path);
      if (NAMES.includes(basename(path))) disk.pending.push({ name: basename(path) });
      onChange('write');
    },
    syncData: (_, fd) => beginSync(fd)(),
    syncDataAsync: (_, fd) => setImmediate().then(beginSync(fd)),
    syncDirectory() {
      const skipped = skips('directory');
      onChange('sync');
      if (!skipped) disk.syncNames();
    },
  };
}
