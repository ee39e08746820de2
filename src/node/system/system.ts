// Everything that differs between operating systems. A call that fails throws an error with a `code`, as `node:fs` does.

/** An address in this process. */
export type Address = bigint;

/** `private` is copy-on-write: what is written to such a mapping reaches neither the file nor other mappings. */
export type MapAccess = 'write' | 'read' | 'private';

export const enum Hold {
  Shared,
  Exclusive,
  None,
}

export interface MemoryCalls {
  /**
   * Whether a mapping cannot be longer than its file. `map` then lengthens the file with a hole, for which it needs a
   * writable descriptor, and the file cannot be cut while it is mapped.
   */
  readonly mappingExtendsFile: boolean;
  /** Whether a private mapping is sure to show later changes to the file, in the pages that it has not copied. */
  readonly privateShowsChanges: boolean;

  /** Maps the start of a file, which may be shorter than `bytes`, anywhere or in the place of the pages `over`. */
  map(fd: number, bytes: number, access: MapAccess, over?: Address): Address;
  /** Puts zeros that belong to this process in the place of a mapping. */
  blank(address: Address, bytes: number): void;
  unmap(address: Address, bytes: number): void;
  view(address: Address, bytes: number): ArrayBuffer;
  /** Absent if `map` cannot replace pages that the JavaScript engine allocated. */
  addressOf?(buffer: SharedArrayBuffer): Address;
  /** Returns once the device has this range of a shared mapping of `fd`. */
  syncMapping(fd: number, address: Address, bytes: number): void;
  /** Whether the first writer of this file may get a copy of it, which older mappings do not follow. */
  isCopiedOnWrite(fd: number): boolean;
}

/** All changes to a file's bytes and names go through these, but for those made through a shared mapping. */
export interface FileCalls {
  /** The file behind a named object. Its directory exists. */
  pathOfName(name: string): string;
  /** The path of a file or directory that exists, with every symbolic link followed. */
  realPath(path: string): string;
  /** As `fs.openSync`. The descriptor is closed when its thread ends. Without `followsLinks`, a link gives `ELOOP`. */
  open(path: string, flags: number, mode: number | undefined, followsLinks: boolean): OpenFile;
  /** Sets the permission bits of an open file, as far as its file system has any. */
  setMode(fd: number, path: string, mode: number): void;

  /** Writes all of `bytes`. */
  write(fd: number, bytes: Uint8Array, position: number): void;
  truncate(fd: number, length: number): void;
  /** Gives disk blocks to the first `bytes` of a file, and lengthens it if need be. False if the system cannot. */
  allocate(fd: number, bytes: number): boolean;
  /** Zeroes a range and frees its disk blocks, as far as the system can while it is mapped. The length stays. */
  deallocate(fd: number, offset: number, bytes: number): void;

  /** Returns once the device has the file's bytes and its length. */
  syncData(fd: number): void;
  /** As `syncData`, on a thread of Node's pool. The descriptor must stay open until it settles. */
  syncDataAsync(fd: number): Promise<void>;
  /** Returns once the device has the names in a directory, where the system has a way to ask for that. */
  syncDirectory(path: string): void;

  /**
   * Renames `from` over `to` in one step. On Windows it throws `EBUSY`, and changes nothing, while `to` is open.
   * @param own - The caller's handles on `to`, whose locks keep others out. Windows closes them just before the rename.
   */
  replace(from: string, to: string, own?: OwnHandles): void;
  /** Whether a `replace` has closed its own handles on this file, and is about to rename another over it. */
  isBeingReplaced(identity: string): boolean;
  /** Frees a file's name at once, even while the file is open. */
  remove(path: string): void;
}

/** Locks belong to a descriptor, not to a process, and end with it. */
export interface LockCalls {
  /**
   * Changes this descriptor's lock on one byte from `held` to `hold`, unless another's is in the way. It never upgrades
   * a shared lock. On Windows a lock also bars reads and writes, so the byte must lie beyond the file's end.
   */
  lockByte(fd: number, offset: number, hold: Hold, held: Hold): boolean;
  /**
   * Whether another descriptor has a lock that is in the way of `hold`, in a range in which this one has none. Windows
   * finds out by locking the range for an instant, which another's `lockByte` or `isLocked` can run into.
   */
  isLocked(fd: number, offset: number, bytes: number, hold: Hold): boolean;
  /** Takes or ends a lock on a whole file. With `wait`, it may block until it has the lock. */
  lockFile(fd: number, hold: Hold, wait: boolean): boolean;
}

export interface OwnHandles {
  /** `Descriptor.identity`. */
  readonly identity: string;
  close(): void;
}

export interface OpenFile {
  readonly fd: number;
  close(): void;
}

/** A word in a shared mapping. */
export interface SharedWord {
  /** What every process calls the file: `Descriptor.identity`. */
  readonly file: string;
  readonly words: Int32Array;
  readonly index: number;
  readonly address: Address;
}

export interface WaitCalls {
  /** Blocks for up to `ms` while the word holds `value`. It may return early. */
  sleep(word: SharedWord, value: number, ms: number): void;
  /** As `sleep`, on a thread of Node's pool. It gives false, and does nothing, if nobody could wake that thread. */
  sleepInPool(word: SharedWord, value: number, ms: number, woken: () => void): boolean;
  /** Wakes all, in any process, who went to sleep on the word while it held `value`. */
  wake(word: SharedWord, value: number): void;
}

export interface System extends MemoryCalls, FileCalls, LockCalls, WaitCalls {}
