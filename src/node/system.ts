/** An address in this process. */
export type Address = bigint;

/** What is written to a private mapping stays in it. */
export type MapAccess = 'write' | 'read' | 'private';

export const enum Hold {
  Shared,
  Exclusive,
  None,
}

/** The system calls that `node:fs` lacks. One that fails throws an error with a `code`, as those of `node:fs` do. */
export interface System {
  /** Where named objects are kept. */
  readonly namesDirectory: string;

  /** Maps the start of a file, which may be shorter than `bytes`, anywhere or in the place of the pages `over`. */
  map(fd: number, bytes: number, access: MapAccess, over?: Address): Address;
  /** Puts zeros of this process's own in the place of a mapping. */
  blank(address: Address, bytes: number): void;
  unmap(address: Address, bytes: number): void;
  view(address: Address, bytes: number): ArrayBuffer;
  addressOf(buffer: SharedArrayBuffer): Address;
  /** Returns once the device has the bytes. */
  sync(address: Address, bytes: number): void;

  /** Gives disk blocks to the first `bytes` of a file, and lengthens it if need be. False if the file system cannot. */
  allocate(fd: number, bytes: number): boolean;
  /** Takes the disk blocks from a range, if the file system can. The file keeps its length. */
  deallocate(fd: number, offset: number, bytes: number): void;

  /** Sets this descriptor's hold on one byte, unless another's is in the way. Holds end with their descriptor. */
  holdByte(fd: number, offset: number, hold: Hold): boolean;
  /** Whether another descriptor has a hold in the range that is in the way of `hold`. */
  isBarred(fd: number, offset: number, bytes: number, hold: Hold): boolean;
  /** As `holdByte`, for a whole file and independent of holds on its bytes. With `wait`, only a signal makes it give up. */
  holdFile(fd: number, hold: Hold, wait: boolean): boolean;

  /** Blocks for up to `ms` while the word holds `value`. It may return early. */
  sleep(word: Address, value: number, ms: number): void;
  /** As `sleep`, on a thread of Node's pool. */
  sleepInPool(word: Address, value: number, ms: number, woken: () => void): void;
  /** Wakes all who sleep on the word, in any process. */
  wake(word: Address): void;
}
