// The POSIX system, with Apple's constants and, from macOS 14.4, its calls to sleep on a word.
import { constants } from 'node:os';
import { optionalFunction, type Koffi } from './koffi.js';
import { polling } from './portable.js';
import { posix, type Abi } from './posix.js';
import type { SharedWord, System, WaitCalls } from './system.js';

/** The same on x64 and arm64. The paths are those of Apple's xnu sources (github.com/apple-oss-distributions/xnu). */
const MACOS_ABI: Abi = {
  // bsd/sys/mman.h
  PROT_READ: 0x01,
  PROT_WRITE: 0x02,
  MAP_SHARED: 0x0001,
  MAP_PRIVATE: 0x0002,
  MAP_FIXED: 0x0010,
  MAP_NORESERVE: 0x0040,
  MAP_ANON: 0x1000,
  MS_SYNC: 0x0010,
  // bsd/sys/fcntl.h
  F_OFD_SETLK: 90,
  F_OFD_GETLK: 92,
  F_RDLCK: 1,
  F_UNLCK: 2,
  F_WRLCK: 3,
  LOCK_SH: 0x01,
  LOCK_EX: 0x02,
  LOCK_NB: 0x04,
  LOCK_UN: 0x08,
  // bsd/sys/fcntl.h:  | l_start (8) | l_len (8) | l_pid (4) | l_type (2) | l_whence (2) |
  flock: { size: 24, l_start: 0, l_len: 8, l_type: 20 },
  // bsd/sys/fcntl.h declares `fcntl(int, int, ...)`, and on arm64 macOS passes variadic arguments on the stack.
  variadicDiffers: true,
  // bsd/sys/fcntl.h: it is F_FULLFSYNC that asks the drive to flush. `syncData` uses it, through libuv.
  msyncIsDurable: false,
};

/** OS_SYNC_WAIT_ON_ADDRESS_SHARED and OS_SYNC_WAKE_BY_ADDRESS_SHARED, in the SDK's os/os_sync_wait_on_address.h. */
const BETWEEN_PROCESSES = 1;
/** In the SDK's os/clock.h. */
const OS_CLOCK_MACH_ABSOLUTE_TIME = 32;
const WORD_BYTES = 4;

/** The declarations are those of os/os_sync_wait_on_address.h. */
function waitCalls(koffi: Koffi): WaitCalls {
  const libc = koffi.load(null);
  const wait = optionalFunction(libc, 'int os_sync_wait_on_address_with_timeout(uintptr_t, uint64_t, size_t, uint32_t, uint32_t, uint64_t)');
  const wakeAll = optionalFunction(libc, 'int os_sync_wake_by_address_all(uintptr_t, size_t, uint32_t)');
  if (!wait || !wakeAll) return polling;

  /** Set once the kernel has refused a wait. Asking again and again would spin. */
  let refused = false;

  /** A timeout of 0 would be an error. */
  function request({ address }: SharedWord, value: number, ms: number): unknown[] {
    return [address, value >>> 0, WORD_BYTES, BETWEEN_PROCESSES, OS_CLOCK_MACH_ABSOLUTE_TIME, Math.max(1, Math.ceil(ms * 1e6))];
  }

  function noteResult(result: number): void {
    // EFAULT is what a wait in the pool may meet when its page is not in memory, or its file has just been closed.
    const { ETIMEDOUT, EINTR, EFAULT } = constants.errno;
    if (result < 0 && ![ETIMEDOUT, EINTR, EFAULT].includes(koffi.errno())) refused = true;
  }

  return {
    sleep: (word, value, ms) => (refused ? polling.sleep(word, value, ms) : noteResult(wait(...request(word, value, ms)))),
    sleepInPool(word, value, ms, woken) {
      if (refused) return false;
      wait.async(...request(word, value, ms), (_error: unknown, result: number) => {
        noteResult(result);
        woken();
      });
      return true;
    },
    wake: ({ address }) => void wakeAll(address, WORD_BYTES, BETWEEN_PROCESSES),
  };
}

export function macos(koffi: Koffi): System {
  return { ...posix(koffi, MACOS_ABI), ...waitCalls(koffi) };
}
