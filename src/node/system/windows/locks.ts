import { fstatSync } from 'node:fs';
import { UnsupportedError } from '../../../errors.js';
import { Hold, type LockCalls } from '../system.js';
import { Failure, high, low, type Kernel32 } from './kernel32.js';

const enum LockFlag { FailImmediately = 1, Exclusive = 2 }
/** The 32-bit words of an `OVERLAPPED`. */
const enum Overlapped { Offset = 4, OffsetHigh = 5, Count = 8 }

/** The byte that stands for a whole file. A lock on its real bytes would bar other handles from reading them. */
const WHOLE_FILE = 2 ** 40 - 1;

export function lockCalls(kernel: Kernel32): LockCalls {
  const lockFileEx = kernel.func('int LockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, uint32_t, void *)');
  const unlockFileEx = kernel.func('int UnlockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, void *)');
  const overlapped = new Uint32Array(new ArrayBuffer(Overlapped.Count * 4));

  function startingAt(offset: number): Uint32Array {
    overlapped.fill(0);
    overlapped[Overlapped.Offset] = low(offset);
    overlapped[Overlapped.OffsetHigh] = high(offset);
    return overlapped;
  }

  function lock(fd: number, offset: number, bytes: number, hold: Hold, wait = false): boolean {
    const flags = (hold === Hold.Exclusive ? LockFlag.Exclusive : 0) | (wait ? 0 : LockFlag.FailImmediately);
    if (lockFileEx(kernel.handleOf(fd), flags, 0, low(bytes), high(bytes), startingAt(offset))) return true;
    const failure = kernel.lastError();
    if (failure === Failure.LockViolation) return false;
    if (fstatSync(fd).isDirectory()) throw new UnsupportedError('Windows cannot lock a directory. Lock a file inside it.');
    throw kernel.error('LockFileEx', failure);
  }

  function unlock(fd: number, offset: number, bytes: number): true {
    kernel.check(unlockFileEx(kernel.handleOf(fd), 0, low(bytes), high(bytes), startingAt(offset)), 'UnlockFileEx');
    return true;
  }

  return {
    lockByte(fd, offset, hold, held) {
      // A handle may add a shared lock to its own exclusive one. Unlocking then ends the exclusive one first.
      if (hold !== Hold.None && !lock(fd, offset, 1, hold)) return false;
      return held === Hold.None || unlock(fd, offset, 1);
    },
    isLocked: (fd, offset, bytes, hold) => !(lock(fd, offset, bytes, hold) && unlock(fd, offset, bytes)),
    lockFile: (fd, hold, wait) => (hold === Hold.None ? unlock(fd, WHOLE_FILE, 1) : lock(fd, WHOLE_FILE, 1, hold, wait)),
  };
}
