// A system made of `mmap`, open file description locks and `flock`. It uses no futex, /dev/shm or /proc.
import { constants } from 'node:os';
import { systemError } from './errors.js';
import { externalBuffer, type Koffi, type Library } from './koffi.js';
import { polling, portableFiles, portableName } from './portable.js';
import { Hold, type LockCalls, type MemoryCalls, type System } from './system.js';

/** The constants and layouts that POSIX leaves to each system. */
export interface Abi {
  readonly PROT_READ: number;
  readonly PROT_WRITE: number;
  readonly MAP_SHARED: number;
  readonly MAP_PRIVATE: number;
  readonly MAP_FIXED: number;
  readonly MAP_ANON: number;
  readonly MAP_NORESERVE: number;
  readonly MS_SYNC: number;
  readonly F_OFD_GETLK: number;
  readonly F_OFD_SETLK: number;
  readonly F_RDLCK: number;
  readonly F_WRLCK: number;
  readonly F_UNLCK: number;
  readonly LOCK_SH: number;
  readonly LOCK_EX: number;
  readonly LOCK_NB: number;
  readonly LOCK_UN: number;
  /** The size of a `struct flock`, and the offsets of its fields. `l_whence` and `l_pid` are left at 0. */
  readonly flock: { readonly size: number; readonly l_type: number; readonly l_start: number; readonly l_len: number };
  /** Whether a variadic argument is passed differently from a fixed one. Where it is not, the quicker call is used. */
  readonly variadicDiffers: boolean;
  /** Whether `msync` also writes the file's length, and empties the device's own cache. */
  readonly msyncIsDurable: boolean;
}

/** Whether a call of the C library succeeded. It throws unless the failure is one of those `expected`. */
export function succeeded(koffi: Koffi, result: number | bigint, syscall: string, ...expected: string[]): boolean {
  if (result !== -1) return true;
  const errno = koffi.errno();
  if (expected.some((code) => constants.errno[code as keyof typeof constants.errno] === errno)) return false;
  const [code] = Object.entries(constants.errno).find(([, number]) => number === errno) ?? ['EIO'];
  throw systemError(code, syscall);
}

function memoryCalls(koffi: Koffi, libc: Library, abi: Abi): MemoryCalls {
  const mmap = libc.func<number | bigint>('intptr_t mmap(uintptr_t, size_t, int, int, int, int64_t)');
  const munmap = libc.func('int munmap(uintptr_t, size_t)');
  const msync = libc.func('int msync(uintptr_t, size_t, int)');
  const pageBytes = BigInt(libc.func('int getpagesize()')());
  const readWrite = abi.PROT_READ | abi.PROT_WRITE;

  return {
    mappingExtendsFile: false,
    // POSIX leaves it open, and macOS takes a snapshot.
    privateShowsChanges: false,
    map(fd, bytes, access, over) {
      const flags = (access === 'private' ? abi.MAP_PRIVATE | abi.MAP_NORESERVE : abi.MAP_SHARED) | (over ? abi.MAP_FIXED : 0);
      const address = mmap(over ?? 0, bytes, access === 'read' ? abi.PROT_READ : readWrite, flags, fd, 0);
      succeeded(koffi, address, 'mmap');
      return BigInt(address);
    },
    blank(address, bytes) {
      const zeros = abi.MAP_ANON | abi.MAP_FIXED | abi.MAP_NORESERVE;
      // Private writable pages would count against `ulimit -d`, and leave the engine none.
      if (succeeded(koffi, mmap(address, bytes, readWrite, zeros | abi.MAP_SHARED, -1, 0), 'mmap', 'ENOMEM')) return;
      // Where memory is never overcommitted, only pages that cannot be written cost nothing.
      succeeded(koffi, mmap(address, bytes, abi.PROT_READ, zeros | abi.MAP_PRIVATE, -1, 0), 'mmap');
    },
    unmap: (address, bytes) => void munmap(address, bytes),
    view: (address, bytes) => externalBuffer(koffi, address, bytes),
    addressOf: (buffer) => koffi.address(new Uint8Array(buffer)),
    syncMapping(fd, address, bytes) {
      const lead = address % pageBytes;
      succeeded(koffi, msync(address - lead, bytes + Number(lead), abi.MS_SYNC), 'msync');
      if (!abi.msyncIsDurable) portableFiles.syncData(fd);
    },
    isCopiedOnWrite: () => false,
  };
}

function lockCalls(koffi: Koffi, libc: Library, abi: Abi): LockCalls {
  const fcntl = libc.func(abi.variadicDiffers ? 'int fcntl(int, int, ...)' : 'int fcntl(int, int, void *)');
  const flock = libc.func('int flock(int, int)');
  const lockTypes = { [Hold.Shared]: abi.F_RDLCK, [Hold.Exclusive]: abi.F_WRLCK, [Hold.None]: abi.F_UNLCK };
  const flockOperations = { [Hold.Shared]: abi.LOCK_SH, [Hold.Exclusive]: abi.LOCK_EX, [Hold.None]: abi.LOCK_UN };
  const request = new Uint8Array(new ArrayBuffer(abi.flock.size));
  const fields = new DataView(request.buffer);

  function control(fd: number, command: number, offset: number, bytes: number, hold: Hold): number {
    request.fill(0);
    fields.setInt16(abi.flock.l_type, lockTypes[hold], true);
    fields.setBigInt64(abi.flock.l_start, BigInt(offset), true);
    fields.setBigInt64(abi.flock.l_len, BigInt(bytes), true);
    return abi.variadicDiffers ? fcntl(fd, command, 'void *', request) : fcntl(fd, command, request);
  }

  return {
    lockByte: (fd, offset, hold) => succeeded(koffi, control(fd, abi.F_OFD_SETLK, offset, 1, hold), 'fcntl', 'EAGAIN', 'EACCES'),
    isLocked(fd, offset, bytes, hold) {
      succeeded(koffi, control(fd, abi.F_OFD_GETLK, offset, bytes, hold), 'fcntl');
      return fields.getInt16(abi.flock.l_type, true) !== abi.F_UNLCK;
    },
    lockFile: (fd, hold, wait) => succeeded(koffi, flock(fd, flockOperations[hold] | (wait ? 0 : abi.LOCK_NB)), 'flock', 'EAGAIN', 'EINTR'),
  };
}

export function posix(koffi: Koffi, abi: Abi): System {
  const libc = koffi.load(null);
  return {
    ...memoryCalls(koffi, libc, abi),
    ...lockCalls(koffi, libc, abi),
    ...portableFiles,
    ...polling,
    // Unlike /tmp and $TMPDIR, it is the same for every user, and is not emptied every few days.
    pathOfName: (name) => `/var/tmp/stowage.${portableName(name)}`,
  };
}
