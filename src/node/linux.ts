import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { UnsupportedError } from '../errors.js';
import { loadKoffi, type Koffi } from './koffi.js';
import { Hold, type Address, type System } from './system.js';

// The constants and structures below are the same on both of these processors.
const FUTEX_CALLS: Partial<Record<string, number>> = { x64: 202, arm64: 98 };

const enum Protect { Read = 1, Write = 2 }
const enum Mapping { Shared = 1, Private = 2, Fixed = 0x10, Anonymous = 0x20, NoReserve = 0x4000 }
const enum Allocate { Extend = 0, KeepSize = 1, PunchHole = 2 }
/** Locks that belong to an open file description, not to a process. */
const enum Control { GetLock = 36, SetLock = 37 }
const enum Flock { Shared = 1, Exclusive = 2, NoWait = 4, Unlock = 8 }
const enum Futex { Wait = 0, Wake = 1 }
/** The 64-bit words of a `struct flock`. `Hold` has the values of its `l_type`. */
const enum Range { Type, Start, Length, Process, Count }

const MS_SYNC = 4;
const EVERYONE = 2 ** 31 - 1;

export function systemError(code: string, syscall: string, path?: string): NodeJS.ErrnoException {
  const errno = -constants.errno[code as keyof typeof constants.errno];
  const message = `${code}: ${getSystemErrorMap().get(errno)?.[1] ?? 'system error'}, ${syscall}`;
  return Object.assign(new Error(path ? `${message} '${path}'` : message), { errno, code, syscall }, path && { path });
}

function timespec(ms: number): BigInt64Array {
  return BigInt64Array.of(BigInt(Math.floor(ms / 1000)), BigInt(Math.floor((ms % 1000) * 1e6)));
}

function linux(koffi: Koffi, futexCall: number): System {
  const libc = koffi.load(null);
  const mmap = libc.func<number | bigint>('intptr_t mmap(uintptr_t, size_t, int, int, int, int64_t)');
  const munmap = libc.func('int munmap(uintptr_t, size_t)');
  const msync = libc.func('int msync(uintptr_t, size_t, int)');
  const fallocate = libc.func('int fallocate(int, int, int64_t, int64_t)');
  const fcntl = libc.func('int fcntl(int, int, void *)');
  const flock = libc.func('int flock(int, int)');
  const futex = libc.func('long syscall(long, uintptr_t, long, long, void *)');
  const pageBytes = BigInt(libc.func('int getpagesize()')());
  const range = new BigInt64Array(Range.Count);

  /** Whether a call succeeded. It throws unless the failure is one of those `expected`. */
  function check(result: number | bigint, syscall: string, ...expected: string[]): boolean {
    if (result !== -1) return true;
    const errno = koffi.errno();
    const [code] = Object.entries(constants.errno).find(([, number]) => number === errno) ?? ['EIO'];
    if (expected.includes(code)) return false;
    throw systemError(code, syscall);
  }

  function mapAt(address: Address | undefined, bytes: number, protection: number, flags: number, fd: number): Address {
    const start = mmap(address ?? 0, bytes, protection, address ? flags | Mapping.Fixed : flags, fd, 0);
    check(start, 'mmap');
    return BigInt(start);
  }

  function control(fd: number, command: Control, offset: number, bytes: number, hold: Hold): number {
    range[Range.Type] = BigInt(hold);
    range[Range.Start] = BigInt(offset);
    range[Range.Length] = BigInt(bytes);
    range[Range.Process] = 0n;
    return fcntl(fd, command, range);
  }

  function changeBlocks(fd: number, mode: number, offset: number, bytes: number): boolean {
    for (;;) {
      const result = fallocate(fd, mode, offset, bytes);
      if (result !== -1 || koffi.errno() !== constants.errno.EINTR) return check(result, 'fallocate', 'ENOTSUP', 'ENOSYS');
    }
  }

  return {
    namesDirectory: '/dev/shm',
    map(fd, bytes, access, over) {
      const flags = access === 'private' ? Mapping.Private | Mapping.NoReserve : Mapping.Shared;
      return mapAt(over, bytes, access === 'read' ? Protect.Read : Protect.Read | Protect.Write, flags, fd);
    },
    blank(address, bytes) {
      mapAt(address, bytes, Protect.Read | Protect.Write, Mapping.Private | Mapping.Anonymous | Mapping.NoReserve, -1);
    },
    unmap: (address, bytes) => void munmap(address, bytes),
    view(address, bytes) {
      try {
        return koffi.view(address, bytes);
      } catch (cause) {
        throw new UnsupportedError('this runtime forbids external buffers, so it cannot map a file. Use Segment.shared().', { cause });
      }
    },
    addressOf: (buffer) => koffi.address(new Uint8Array(buffer)),
    sync(address, bytes) {
      const lead = address % pageBytes;
      check(msync(address - lead, bytes + Number(lead), MS_SYNC), 'msync');
    },
    allocate: (fd, bytes) => changeBlocks(fd, Allocate.Extend, 0, bytes),
    deallocate: (fd, offset, bytes) => void changeBlocks(fd, Allocate.PunchHole | Allocate.KeepSize, offset, bytes),
    holdByte: (fd, offset, hold) => check(control(fd, Control.SetLock, offset, 1, hold), 'fcntl', 'EAGAIN', 'EACCES'),
    isBarred(fd, offset, bytes, hold) {
      check(control(fd, Control.GetLock, offset, bytes, hold), 'fcntl');
      return range[Range.Type] !== BigInt(Hold.None);
    },
    holdFile(fd, hold, wait) {
      const operation = hold === Hold.None ? Flock.Unlock : hold === Hold.Shared ? Flock.Shared : Flock.Exclusive;
      return check(flock(fd, wait ? operation : operation | Flock.NoWait), 'flock', 'EAGAIN', 'EINTR');
    },
    sleep: (word, value, ms) => void futex(futexCall, word, Futex.Wait, value, timespec(ms)),
    sleepInPool(word, value, ms, woken) {
      const timeout = timespec(ms);
      // The callback keeps the timeout from being collected while another thread reads it.
      futex.async(futexCall, word, Futex.Wait, value, timeout, woken.bind(timeout));
    },
    wake: (word) => void futex(futexCall, word, Futex.Wake, EVERYONE, null),
  };
}

let loaded: System | undefined;

/** The system calls of this platform, which are loaded at the first use. */
export function system(): System {
  if (loaded) return loaded;
  const { platform, arch } = process;
  const futexCall = FUTEX_CALLS[arch];
  if (platform === 'linux' && futexCall) return (loaded = linux(loadKoffi(), futexCall));
  throw new UnsupportedError(
    `mapped files, shared memory and named locks need Linux on x64 or arm64, and this is ${platform} on ${arch}. ` +
      'Use Segment.shared() between workers, and snapshot() to save a segment.',
  );
}
