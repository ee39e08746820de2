// Parts that once ended their process, or that need a process with limits or mounts of its own.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { FileLock, MappedFile } from 'stowage/node';
import { createNumbers, GROWING, Numbers, openNumbers, SMALL } from '../model.js';
import { failureOf } from './channel.js';

const DETACHERS = {
  async byob(view) {
    const pull = ({ byobRequest }) => byobRequest.respond(byobRequest.view.byteLength);
    return (await new ReadableStream({ type: 'bytes', pull }).getReader({ mode: 'byob' }).read(view)).value;
  },
  ...(ArrayBuffer.prototype.transferToFixedLength && { transfer: (view) => new Uint8Array(view.buffer.transferToFixedLength()) }),
};

/** Needs --expose-gc. Detaches views in every way, closes their files, and gives what the new views read after a collection. */
export async function readDetached(directory) {
  async function detached(detach, sizes, readOnly, usesFileAfterwards) {
    const path = join(directory, 'detached');
    MappedFile.remove(path);
    createNumbers(path, [1], sizes).file.close();
    const file = MappedFile.open(path, { readOnly });
    const view = await detach(new Uint8Array(file.buffer));
    if (usesFileAfterwards && (file.buffer.byteLength !== sizes.size || file.find('numbers', Numbers).get(0) !== 1)) throw new Error('broken');
    file.close();
    return view;
  }
  const views = [];
  for (const detach of Object.values(DETACHERS)) {
    for (const sizes of [SMALL, GROWING]) {
      for (const variant of [[false, false], [false, true], [true, false], [true, true]]) views.push(await detached(detach, sizes, ...variant));
    }
  }
  for (let round = 0; round < 5; round++) {
    globalThis.gc();
    await setImmediate();
  }
  return [...new Set(views.flatMap((view) => [view[0], view.at(-1)]))];
}

/** Gives what old views read after `shrinkToFit`, once another file has taken all the room that there is. */
export function readAfterShrinking(path) {
  const { file, numbers } = createNumbers(path, new Float64Array(2 ** 16).fill(1));
  const reader = MappedFile.open(path, { readOnly: true });
  const views = [file, reader].map(({ buffer }) => new Uint8Array(buffer));
  numbers.clear();
  numbers.shrinkToFit();
  file.shrinkToFit();
  const { size } = file.stats();
  const filler = failureOf(() => fs.writeFileSync(`${path}.filler`, new Uint8Array(2 ** 21))).code;
  const read = views.map((view) => [...new Set(view.subarray(size))]);
  reader.close();
  file.close();
  return { filler, read, freedAtClose: fs.statSync(path).size === size };
}

/** Uses and closes handles of both kinds, and then needs more of the JavaScript heap. */
export function useUnderDataLimit(path) {
  createNumbers(path, [1], { ...SMALL, maxSize: 2 ** 32 }).file.close();
  const read = [false, true].map((readOnly) => {
    const { file, numbers } = openNumbers(path, { readOnly });
    const [view, values] = [new Uint8Array(file.buffer), numbers.toArray()];
    file.close();
    return [...values, view[0]];
  });
  return { read, allocated: Array.from({ length: 500_000 }, (_, i) => ({ i })).length };
}

/** Opens a file of overlayfs's lower layer for reading, and gives what that handle sees before and after a writer comes. */
export function readLowerLayer(directory) {
  const [lower, upper, work, merged] = ['lower', 'upper', 'work', 'merged'].map((name) => join(directory, name));
  for (const part of [lower, upper, work, merged]) fs.mkdirSync(part);
  for (const name of ['changed', 'removed']) createNumbers(join(lower, name), [1]).file.close();
  execFileSync('mount', ['-t', 'overlay', '-o', 'lowerdir=lower,upperdir=upper,workdir=work', 'none', merged], { cwd: directory });
  return ['changed', 'removed'].map((name) => {
    const path = join(merged, name);
    const reader = openNumbers(path, { readOnly: true });
    const look = () => reader.file.read(() => reader.numbers.size);
    const before = look();
    const writer = openNumbers(path);
    writer.numbers.resize(50_000, 2);
    writer.file.close();
    if (name === 'changed') return [before, look()];
    MappedFile.remove(path);
    return [before, failureOf(look).message];
  });
}

/** Takes over an empty file as another user, who may write to it but not change its mode, and makes one that it may not write to. */
export function takeOverAsNobody(path) {
  MappedFile.create(`${path}.warm-up`, SMALL).close();
  process.seteuid(65534);
  const { code } = failureOf(() => {
    MappedFile.openOrCreate(path, SMALL).close();
    MappedFile.create(`${path}.read-only`, { ...SMALL, mode: 0o400 }).close();
  });
  process.seteuid(0);
  return code;
}

export function createWithMode(path, mode) {
  process.umask(0o077);
  MappedFile.create(path, { ...SMALL, mode }).close();
  FileLock.openOrCreate(`${path}.lock`, { mode }).close();
  return [path, `${path}.lock`].map((made) => fs.statSync(made).mode & 0o777);
}

/** Opens and closes a file many times, and gives by how much that raised the number of descriptors of any kind. */
export function reopenOften(path) {
  const count = () => fs.readdirSync('/proc/self/fd').length;
  MappedFile.open(path).close();
  const before = count();
  for (let i = 0; i < 50; i++) MappedFile.open(path).close();
  return count() - before;
}
