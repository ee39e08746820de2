import { fstatSync, readSync, statSync, type BigIntStats } from 'node:fs';
import { DisposedError } from '../errors.js';
import type { Place } from './place.js';
import { system } from './system/current.js';
import { hasCode } from './system/errors.js';
import { Hold, type OpenFile } from './system/system.js';

/** The descriptors that this thread has open, by the identity of their file. */
const siblingsByFile = /* @__PURE__ */ new Map<string, Set<Descriptor>>();

function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** An open file, with its locks on bytes. It is closed when its thread ends, and the kernel then drops the locks. */
export class Descriptor {
  readonly path: string;
  readonly isRegular: boolean;
  /** The same for every descriptor of this file on this machine, and different for every other file that is open. */
  readonly identity: string;
  /** This thread's descriptors of the same file, with this one. */
  readonly siblings: Set<Descriptor>;
  private readonly holds = new Map<number, Hold>();
  private file: OpenFile | undefined;

  /** @param access - Flags of `fs.open`. */
  constructor(readonly place: Place, access: number, mode?: number) {
    this.file = system().open(place.path, access, mode, place.followsLinks);
    const stats = fstatSync(this.fd, { bigint: true });
    this.path = place.path;
    this.isRegular = stats.isFile();
    this.identity = identityOf(stats);
    this.siblings = (siblingsByFile.get(this.identity) ?? new Set<Descriptor>()).add(this);
    siblingsByFile.set(this.identity, this.siblings);
  }

  /** It throws once closed, since the number may stand for another file by then. */
  get fd(): number {
    if (this.file === undefined) throw new DisposedError(`this handle on ${this.path} was closed.`);
    return this.file.fd;
  }

  get closed(): boolean {
    return this.file === undefined;
  }

  get length(): number {
    return fstatSync(this.fd).size;
  }

  /** Whether its path now leads to another file, or to none. */
  get removed(): boolean {
    const named = statSync(this.path, { bigint: true, throwIfNoEntry: false });
    return named?.ino !== fstatSync(this.fd, { bigint: true }).ino;
  }

  /** Another descriptor of the same file, with locks of its own, or `undefined` if the path no longer leads to it. */
  reopen(access: number): Descriptor | undefined {
    try {
      const other = new Descriptor(this.place, access);
      // Not by `identity`, which may change when overlayfs copies a file up.
      if (other.identity === identityOf(fstatSync(this.fd, { bigint: true }))) return other;
      other.close();
    } catch (error) {
      if (!hasCode(error, 'ENOENT')) throw error;
    }
    return undefined;
  }

  /** Up to `bytes` from `offset` on. */
  read(offset: number, bytes: number): Uint8Array {
    const chunk = new Uint8Array(bytes);
    return chunk.subarray(0, readSync(this.fd, chunk, 0, bytes, offset));
  }

  /**
   * Sets this descriptor's lock on one byte beyond the file's end, or gives false if another's is in the way. Windows
   * cannot upgrade a lock, so on every system a shared one is released first, and is lost if the upgrade fails.
   */
  lock(offset: number, hold: Hold): boolean {
    const held = this.holds.get(offset) ?? Hold.None;
    if (held === hold) return true;
    if (held === Hold.Shared && hold === Hold.Exclusive) return this.lock(offset, Hold.None) && this.lock(offset, hold);
    if (!system().lockByte(this.fd, offset, hold, held)) return false;
    if (hold === Hold.None) this.holds.delete(offset);
    else this.holds.set(offset, hold);
    return true;
  }

  /** Whether this thread has a lock on the byte, through any descriptor. */
  isLockedHere(offset: number): boolean {
    for (const file of this.siblings) if (file.holds.has(offset)) return true;
    return false;
  }

  /**
   * Whether another descriptor has a lock that is in the way of `hold`, on a byte of the range that this one has not
   * locked. On Windows, two that ask about the same byte at once with `Hold.Exclusive` may each take the other for one.
   */
  isLockedByOthers(offset: number, bytes: number, hold: Hold): boolean {
    if (bytes <= 0) return false;
    for (const own of this.holds.keys()) {
      if (own < offset || own >= offset + bytes) continue;
      return this.isLockedByOthers(offset, own - offset, hold) || this.isLockedByOthers(own + 1, offset + bytes - own - 1, hold);
    }
    return system().isLocked(this.fd, offset, bytes, hold);
  }

  close(): void {
    const { file } = this;
    if (file === undefined) return;
    // A child between fork and exec has a copy of the descriptor, which would keep the locks for that long.
    for (const offset of this.holds.keys()) this.lock(offset, Hold.None);
    this.file = undefined;
    this.siblings.delete(this);
    if (this.siblings.size === 0) siblingsByFile.delete(this.identity);
    file.close();
  }
}
