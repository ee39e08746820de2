import type { Slots } from '../allocators/slots.js';
import { figure } from '../checks.js';
import { DisposedError, OutOfMemoryError } from '../errors.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Audit } from '../memory/audit.js';
import type { Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { Config, RawOptions } from './config.js';
import { isPinned } from './reentrancy.js';

/** A header keeps a length in a signed 32-bit word. */
export const MAX_SIZE = 0x7fffffff;

/** Whether reading `value` can run the user's code: a getter, an iterator or a proxy's trap. */
function mayRunCode(value: unknown): boolean {
  return typeof value === 'object' || typeof value === 'function';
}

/**
 * The data structure behind a container. Each extends the `Header` of its storage, which extends this.
 *
 * A method that a container forwards to starts with `checkLive` if it reads, and `checkIdle` if it changes anything. One
 * that calls the user's code holds `lock` meanwhile: see reentrancy.ts.
 */
export abstract class Structure<T = unknown, Shared = unknown> {
  declare readonly config: Config<Shared>;
  /** The number of elements, unchecked. */
  abstract length: number;
  /** How many operations have it locked, on the heap. A shared constructor's stores are fast only before any `super()`, so it is here. */
  locks = 0;
  /** Set if a segment or another container owns this one, and so is the only one that may free it. */
  declare disposeByOwner: (() => void) | undefined;

  constructor(config: Config<Shared>, _header?: Pointer) {
    this.config = config;
  }

  // The storage provides these.

  /** Its header, which is what a parent stores of a nested container. */
  abstract get pointer(): Pointer;
  abstract get alive(): boolean;
  abstract get locked(): boolean;
  /** Throws if it was disposed of. */
  abstract checkLive(): void;
  /** Throws if it was disposed of, or is locked. */
  abstract checkIdle(): void;
  /** Refuses changes until `unlock`, which goes in a `finally`. Locks nest. */
  abstract lock(): void;
  abstract unlock(): void;
  /** Whether `other` is the same container, perhaps through another handle. */
  abstract isSame(other: object): boolean;
  /** Makes every handle stale, and frees the header. */
  protected abstract freeHeader(): void;

  // The structure provides these.

  /** Gives each field of the layout, and the length, the value that it has in a new container. It frees nothing. */
  abstract reset(): void;
  abstract clear(): void;
  /** Adds `items` as a constructor does, to a container that no user holds yet. */
  abstract addAll(items: Iterable<unknown>): void;
  abstract [Symbol.iterator](): Iterator<T>;
  /** Checks, in O(1), enough of a stored header that no later read can hang or exhaust memory. */
  abstract checkHeader(): void;
  /** Checks the invariants, and claims every block but the header. */
  protected abstract auditBlocks(audit: Audit): void;
  /** Removes all elements, and frees every block but the header. */
  protected abstract freeBlocks(): void;

  get slots(): Slots<T> {
    return this.config.slots as Slots<T>;
  }

  get space(): AddressSpace {
    return this.config.slots.space;
  }

  get size(): number {
    this.checkLive();
    return this.length;
  }

  /** Its options other than the allocator, such as a comparator. */
  getOptions(): RawOptions {
    return {};
  }

  /** Checks and keeps those options. It is called on a new handle, and after a swap. */
  setOptions(_options: RawOptions): void {}

  maxSize(): number {
    return Math.min(MAX_SIZE, this.config.allocator.maxSize());
  }

  /** Throws unless `count` more elements are within the limit. */
  checkRoom(count: number): void {
    if (this.length + count <= this.maxSize()) return;
    throw new OutOfMemoryError(`cannot add ${figure(count)} elements: this container is limited to ${figure(this.maxSize())}.`);
  }

  /** Throws unless it may be swapped or disposed of, which not even an iterable that it is reading may do. */
  checkUnused(): void {
    this.checkIdle();
    if (isPinned(this)) this.refuse();
  }

  /** Whether blocks and stored elements of this may be handed to `other` as they are. */
  sharesWith(other: Structure): boolean {
    return this.config.Class === other.config.Class && this.slots.sharesWith(other.slots);
  }

  /** Swaps contents with a container of the same class that shares with it. */
  exchange(other: this): void {
    const { words, links, doubles } = this.config.layout;
    const [mine, theirs] = [this, other] as unknown as Record<string, unknown>[];
    for (const field in { length: 0, ...words, ...links, ...doubles }) [mine[field], theirs[field]] = [theirs[field], mine[field]];
  }

  /** Frees it, whoever owns it. */
  destroy(): void {
    this.checkLive();
    this.freeBlocks();
    this.freeHeader();
  }

  /** Checks its invariants, and claims its blocks. */
  audit(audit: Audit): void {
    this.checkLive();
    audit.claim(this.pointer, this.config.layout.bytes);
    this.checkHeader();
    this.lock();
    try {
      this.auditBlocks(audit);
    } finally {
      this.unlock();
    }
  }

  /** What deep-equality functions compare. A structure in which order means nothing gives a `Set` or a `Map`. */
  comparable(): unknown {
    return Array.from(this);
  }

  /** The `pack` of typed storage. */
  pack(slots: Slots, value: unknown): Stored {
    return mayRunCode(value) ? this.packLocked(slots, value) : slots.pack(value);
  }

  /** The `overwrite` of typed storage. */
  overwrite(slots: Slots, run: Pointer, index: number, value: unknown): void {
    if (!mayRunCode(value)) return slots.overwrite(run, index, value);
    this.lock();
    try {
      slots.overwrite(run, index, value);
    } finally {
      this.unlock();
    }
  }

  /** Throws the error for a failed `checkLive` or `checkIdle`. */
  refuse(): never {
    const { name } = this.config.variant;
    if (!this.alive) throw new DisposedError(`this ${name} was disposed of, destroyed, or removed with its owner, or its segment was closed.`);
    throw new TypeError(
      `A comparator, hash function, predicate, getter or iterable must not change the ${name} in the middle of another change, or of a search.`,
    );
  }

  private packLocked(slots: Slots, value: unknown): Stored {
    let stored: Stored;
    this.lock();
    try {
      stored = slots.pack(value);
    } finally {
      this.unlock();
    }
    // The value's own code may have removed this container from its owner.
    if (this.alive) return stored;
    slots.release(stored);
    this.refuse();
  }
}
