// The POSIX system, with futexes, /dev/shm and `fallocate`.
import { fstatSync } from 'node:fs';
import { constants } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { optionalFunction, type Koffi, type Library } from './koffi.js';
import { portableFiles } from './portable.js';
import { posix, succeeded, type Abi } from './posix.js';
import type { FileCalls, System, WaitCalls } from './system.js';

/** The same on x64 and arm64. */
export const LINUX_ABI: Abi = {
  PROT_READ: 1,
  PROT_WRITE: 2,
  MAP_SHARED: 1,
  MAP_PRIVATE: 2,
  MAP_FIXED: 0x10,
  MAP_ANON: 0x20,
  MAP_NORESERVE: 0x4000,
  MS_SYNC: 4,
  F_OFD_GETLK: 36,
  F_OFD_SETLK: 37,
  F_RDLCK: 0,
  F_WRLCK: 1,
  F_UNLCK: 2,
  LOCK_SH: 1,
  LOCK_EX: 2,
  LOCK_NB: 4,
  LOCK_UN: 8,
  flock: { size: 32, l_type: 0, l_start: 8, l_len: 16 },
  variadicDiffers: false,
  msyncIsDurable: true,
};

const enum Allocate { Extend = 0, KeepSize = 1, PunchHole = 2 }
const enum Futex { Wait = 0, Wake = 1 }
/** Values of `f_type`, the first field of a `struct statfs`. */
const enum FileSystem { Tmpfs = 0x01021994, Overlay = 0x794c7630 }

const STATFS_WORDS = 32;
const F_DUPFD_CLOEXEC = 1030;
const O_CLOEXEC = 0x80000;
const EVERYONE = 2 ** 31 - 1;
const ZEROS_BYTES = 2 ** 16;

function timespec(ms: number): BigInt64Array {
  return BigInt64Array.of(BigInt(Math.floor(ms / 1000)), BigInt(Math.floor((ms % 1000) * 1e6)));
}

function futexes(libc: Library): WaitCalls {
  const syscall = libc.func('long syscall(long, uintptr_t, long, long, void *)');
  const futex = process.arch === 'x64' ? 202 : 98;
  return {
    sleep: ({ address }, value, ms) => void syscall(futex, address, Futex.Wait, value, timespec(ms)),
    sleepInPool({ address }, value, ms, woken) {
      const timeout = timespec(ms);
      // The callback keeps the timeout from being collected while another thread reads it.
      syscall.async(futex, address, Futex.Wait, value, timeout, woken.bind(timeout));
      return true;
    },
    wake: ({ address }) => void syscall(futex, address, Futex.Wake, EVERYONE, null),
  };
}

/** Deno's `node:fs` takes only the descriptors that it has opened itself. */
function isKnownToRuntime(fd: number): boolean {
  try {
    return fstatSync(fd) !== undefined;
  } catch {
    return false;
  }
}

/**
 * Bun leaves the descriptors of a dead worker open, as does Node with `trackUnmanagedFds: false`, and their locks with
 * them. So a worker moves each to a number that glibc closes when the thread ends. That order cannot be withdrawn, so
 * the number is never given back: between uses it holds a placeholder.
 */
function openUntilThreadExit(koffi: Koffi, libc: Library): FileCalls['open'] {
  const atThreadExit = optionalFunction(libc, 'int __cxa_thread_atexit_impl(uintptr_t, intptr_t, uintptr_t)');
  const dlsym = optionalFunction<number | bigint>(libc, 'uintptr_t dlsym(void *, const char *)');
  if (isMainThread || !atThreadExit || !dlsym) return portableFiles.open;
  const close = dlsym(null, 'close');
  const fcntl = libc.func('int fcntl(int, int, long)');
  const dup3 = libc.func('int dup3(int, int, int)');
  const eventfd = libc.func('int eventfd(int, int)');
  const spareNumbers: number[] = [];
  let placeholder: number | undefined;
  let canMove: boolean | undefined;

  function closedAtExit(fd: number, syscall: string): number {
    succeeded(koffi, fd, syscall);
    atThreadExit!(close, fd, close);
    return fd;
  }

  return (...request) => {
    placeholder ??= closedAtExit(eventfd(0, O_CLOEXEC), 'eventfd');
    canMove ??= isKnownToRuntime(placeholder);
    if (!canMove) return portableFiles.open(...request);
    const opened = portableFiles.open(...request);
    try {
      const fd = spareNumbers.pop() ?? closedAtExit(fcntl(placeholder, F_DUPFD_CLOEXEC, 0), 'fcntl');
      succeeded(koffi, dup3(opened.fd, fd, O_CLOEXEC), 'dup3');
      return {
        fd,
        close() {
          succeeded(koffi, dup3(placeholder, fd, O_CLOEXEC), 'dup3');
          spareNumbers.push(fd);
        },
      };
    } finally {
      opened.close();
    }
  };
}

export function linux(koffi: Koffi): System {
  const libc = koffi.load(null);
  const fallocate = libc.func('int fallocate(int, int, int64_t, int64_t)');
  const fstatfs = libc.func('int fstatfs(int, void *)');
  const statfs = new Uint32Array(new ArrayBuffer(STATFS_WORDS * 4));

  function isOn(fileSystem: FileSystem, fd: number): boolean {
    return fstatfs(fd, statfs) === 0 && statfs[0] === fileSystem;
  }

  function changeBlocks(fd: number, mode: number, offset: number, bytes: number): boolean {
    for (;;) {
      const result = fallocate(fd, mode, offset, bytes);
      if (result !== -1 || koffi.errno() !== constants.errno.EINTR) return succeeded(koffi, result, 'fallocate', 'ENOTSUP', 'ENOSYS');
    }
  }

  return {
    ...posix(koffi, LINUX_ABI),
    ...futexes(libc),
    privateShowsChanges: true,
    isCopiedOnWrite: (fd) => isOn(FileSystem.Overlay, fd),
    pathOfName: (name) => `/dev/shm/${name}`,
    allocate: (fd, bytes) => changeBlocks(fd, Allocate.Extend, 0, bytes),
    deallocate(fd, offset, bytes) {
      if (!isOn(FileSystem.Tmpfs, fd)) return void changeBlocks(fd, Allocate.PunchHole | Allocate.KeepSize, offset, bytes);
      // On tmpfs even a read of a hole takes a page, and ends the process with SIGBUS if none is left. So the pages stay.
      const zeros = new Uint8Array(ZEROS_BYTES);
      for (let done = 0; done < bytes; done += ZEROS_BYTES) portableFiles.write(fd, zeros.subarray(0, bytes - done), offset + done);
    },
    open: openUntilThreadExit(koffi, libc),
  };
}
