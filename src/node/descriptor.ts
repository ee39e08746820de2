import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { DisposedError } from '../errors.js';
import type { Place } from './place.js';

/** The descriptors that this thread has open, by the identity of their file. */
const siblingsByFile = /* @__PURE__ */ new Map<string, Set<Descriptor>>();

/**
 * An open file. It is opened through `node:fs` because Node closes such descriptors when a worker ends, however it
 * ends, and the kernel then drops their locks.
 */
export class Descriptor {
  readonly path: string;
  readonly isRegular: boolean;
  /** This thread's descriptors of the same file, with this one. */
  readonly siblings: Set<Descriptor>;
  private readonly identity: string;
  private number: number | undefined;

  constructor({ path, flags }: Place, access: number, mode?: number) {
    // Without O_NONBLOCK, opening a pipe would wait for its other end.
    this.number = openSync(path, flags | access | constants.O_NONBLOCK | constants.O_NOCTTY, mode);
    const stats = fstatSync(this.number, { bigint: true });
    this.path = path;
    this.isRegular = stats.isFile();
    this.identity = `${stats.dev}:${stats.ino}`;
    this.siblings = (siblingsByFile.get(this.identity) ?? new Set<Descriptor>()).add(this);
    siblingsByFile.set(this.identity, this.siblings);
  }

  /** It throws once closed, since the number may stand for another file by then. */
  get fd(): number {
    if (this.number === undefined) throw new DisposedError(`this handle on ${this.path} was closed.`);
    return this.number;
  }

  get closed(): boolean {
    return this.number === undefined;
  }

  close(): void {
    if (this.closed) return;
    const { fd } = this;
    this.number = undefined;
    this.siblings.delete(this);
    if (this.siblings.size === 0) siblingsByFile.delete(this.identity);
    closeSync(fd);
  }
}
