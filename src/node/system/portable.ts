// The calls that need nothing but Node. Each system starts from these, and replaces those that it can do better.
import { createHash } from 'node:crypto';
import {
  chmodSync, closeSync, constants, fchmodSync, fdatasync, fdatasyncSync, fsyncSync, ftruncateSync, lstatSync, openSync, realpathSync,
  renameSync, unlinkSync, writeSync,
} from 'node:fs';
import { hasCode, systemError } from './errors.js';
import type { FileCalls, WaitCalls } from './system.js';

/** `node:fs` takes the length of a write as a 32-bit integer. */
const LONGEST_WRITE = 2 ** 30;

export const portableFiles: Omit<FileCalls, 'pathOfName'> = {
  realPath: (path) => realpathSync.native(path),
  open(path, flags, mode, followsLinks) {
    // Without O_NONBLOCK, opening a pipe would wait for its other end. Windows has none of these flags.
    const { O_NOFOLLOW = 0, O_NONBLOCK = 0, O_NOCTTY = 0 } = constants;
    const fd = openSync(path, flags | O_NONBLOCK | O_NOCTTY | (followsLinks ? 0 : O_NOFOLLOW), mode);
    // Node closes a worker's descriptors when it ends, unless it was started with `trackUnmanagedFds: false`.
    return { fd, close: () => closeSync(fd) };
  },
  setMode(fd, path, mode) {
    try {
      fchmodSync(fd, mode);
    } catch (error) {
      // `node --permission` allows the call only by path. A file system without modes, such as FAT, refuses it.
      if (hasCode(error, 'ERR_ACCESS_DENIED')) chmodSync(path, mode);
      else if (!hasCode(error, 'EPERM', 'ENOTSUP')) throw error;
    }
  },
  write(fd, bytes, position) {
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(fd, bytes.subarray(done), 0, Math.min(bytes.length - done, LONGEST_WRITE), position + done);
    }
  },
  truncate: (fd, length) => ftruncateSync(fd, length),
  allocate: () => false,
  deallocate() {},
  // libuv makes this fdatasync on Linux, F_FULLFSYNC on macOS and FlushFileBuffers on Windows.
  syncData: (fd) => fdatasyncSync(fd),
  syncDataAsync: (fd) => new Promise((resolve, reject) => fdatasync(fd, (error) => (error ? reject(error) : resolve()))),
  syncDirectory(path) {
    let fd: number | undefined;
    try {
      fsyncSync((fd = openSync(path, 'r')));
    } catch (error) {
      // The directory may be unreadable or renamed, or on a file system that has no such call.
      if (!hasCode(error, 'EACCES', 'ENOENT', 'EINVAL')) throw error;
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  },
  replace: (from, to) => renameSync(from, to),
  isBeingReplaced: () => false,
  remove(path) {
    // macOS would say EPERM.
    if (lstatSync(path).isDirectory()) throw systemError('EISDIR', 'unlink', path);
    unlinkSync(path);
  },
};

const FIRST_NAP_MS = 0.05;
const LONGEST_NAP_MS = 2;
let neverChanges: Int32Array | undefined;

/** Blocks this thread. */
export function nap(ms: number): void {
  Atomics.wait((neverChanges ??= new Int32Array(new SharedArrayBuffer(4))), 0, 0, ms);
}

/** Waiting with no help from the kernel: a sleeper looks at the word between naps, each twice as long as the last. */
export const polling: WaitCalls = {
  sleep({ words, index }, value, ms) {
    const deadline = performance.now() + ms;
    for (let length = FIRST_NAP_MS, left = ms; left > 0 && Atomics.load(words, index) === value; left = deadline - performance.now()) {
      nap(Math.min(length, left));
      length = Math.min(length * 2, LONGEST_NAP_MS);
    }
  },
  sleepInPool: () => false,
  wake() {},
};

const PLAIN_NAME = /^(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[a-z0-9]+([._-][a-z0-9]+)*$/;

/**
 * A file name that stands for `name` alone, even on a file system that ignores case, normalises Unicode or reserves
 * characters and words. A plain lower-case name stays as it is; any other is cut short and followed by its hash.
 */
export function portableName(name: string): string {
  if (PLAIN_NAME.test(name)) return name;
  const hash = createHash('sha256').update(name).digest('hex').slice(0, 32);
  return `${name.slice(0, 64).replace(/[^a-z0-9-]/g, '_')}+${hash}`;
}
