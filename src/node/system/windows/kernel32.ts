import { systemError } from '../errors.js';
import type { Koffi, NativeFunction } from '../koffi.js';

export type Handle = number | bigint;

/** Results of `GetLastError`. */
export const enum Failure {
  AccessDenied = 5,
  LockViolation = 33,
  InvalidAddress = 487,
}

/** What `node:fs` would call each result of `GetLastError` that callers tell apart. */
const CODES: Partial<Record<number, string>> = {
  5: 'EACCES', // ERROR_ACCESS_DENIED
  6: 'EBADF', // ERROR_INVALID_HANDLE
  8: 'ENOMEM', // ERROR_NOT_ENOUGH_MEMORY
  14: 'ENOMEM', // ERROR_OUTOFMEMORY
  19: 'EROFS', // ERROR_WRITE_PROTECT
  32: 'EBUSY', // ERROR_SHARING_VIOLATION
  33: 'EBUSY', // ERROR_LOCK_VIOLATION
  39: 'ENOSPC', // ERROR_HANDLE_DISK_FULL
  87: 'EINVAL', // ERROR_INVALID_PARAMETER
  112: 'ENOSPC', // ERROR_DISK_FULL
  223: 'EFBIG', // ERROR_FILE_TOO_LARGE
  487: 'ENOMEM', // ERROR_INVALID_ADDRESS
  1224: 'EBUSY', // ERROR_USER_MAPPED_FILE
  1295: 'EDQUOT', // ERROR_DISK_QUOTA_EXCEEDED
  1450: 'ENOMEM', // ERROR_NO_SYSTEM_RESOURCES
  1455: 'ENOMEM', // ERROR_COMMITMENT_LIMIT
};

const EVENT_PREFIX = 'Global\\stowage.';
const EVENT_MODIFY_STATE = 2;

/** The Windows API, with what all of its callers need. */
export class Kernel32 {
  readonly lastError: () => number;
  readonly close: (handle: Handle) => void;
  /** The handle behind a descriptor of `node:fs`. Node has a C library of its own, so only libuv knows it. */
  readonly handleOf: (fd: number) => Handle;
  /** Opens or makes a manual-reset event that every process can name. It gives 0 if the event is another user's. */
  readonly createEvent: (name: string) => Handle;
  /** Gives 0 if there is no such event, too. */
  readonly openEvent: (name: string) => Handle;
  private readonly library;
  private readonly deviceIoControl: NativeFunction;

  constructor(readonly koffi: Koffi) {
    this.library = koffi.load('kernel32.dll');
    this.lastError = this.func('uint32_t GetLastError()');
    this.close = this.func('int CloseHandle(intptr_t)');
    this.handleOf = koffi.load(null).func<Handle>('intptr_t uv_get_osfhandle(int)');
    const createEvent = this.func<Handle>('intptr_t CreateEventW(void *, int, int, const char16_t *)');
    const openEvent = this.func<Handle>('intptr_t OpenEventW(uint32_t, int, const char16_t *)');
    this.createEvent = (name) => createEvent(null, 1, 0, EVENT_PREFIX + name);
    this.openEvent = (name) => openEvent(EVENT_MODIFY_STATE, 0, EVENT_PREFIX + name);
    this.deviceIoControl = this.func('int DeviceIoControl(intptr_t, uint32_t, void *, uint32_t, void *, uint32_t, void *, void *)');
  }

  func<Result = number>(declaration: string): NativeFunction<Result> {
    return this.library.func<Result>(declaration);
  }

  /** Gives `result`, unless it is the 0 by which a call fails. */
  check<Result>(result: Result, call: string): Result {
    if (result) return result;
    throw this.error(call);
  }

  error(call: string, failure = this.lastError()): Error {
    return systemError(CODES[failure] ?? 'EIO', `${call} (Windows error ${failure})`);
  }

  /** Sends a control code to a file's file system, and gives whether that took it. */
  control(fd: number, code: number, input?: BigInt64Array): boolean {
    return this.deviceIoControl(this.handleOf(fd), code, input ?? null, input?.byteLength ?? 0, null, 0, new Uint32Array(1), null) !== 0;
  }
}

/** Windows takes a 64-bit number as two halves. */
export function high(value: number): number {
  return Math.floor(value / 2 ** 32);
}

export function low(value: number): number {
  return value % 2 ** 32;
}
