import { checkCount, checkOptions, figure, show } from '../checks.js';
import { Feature } from '../memory/features.js';
import { hideFields } from '../memory/hide-fields.js';
import { checkAlgorithm } from '../segment/algorithm-name.js';
import type { SegmentCore } from '../segment/core.js';
import { isStrict, planSegment, type ReopenOptions, type SegmentOptions } from '../segment/format.js';
import type { MemoryAlgorithm } from '../segment/header.js';
import type { CustomAlgorithm } from '../segment/memory/custom-fit.js';
import { Segment } from '../segment/segment.js';
import { closeCore } from './closing.js';
import { DurableBacking } from './durable/backing.js';
import type { FileBacking } from './file-backing.js';
import { checkMode } from './mode.js';
import { createCore, openCore } from './opening.js';
import { syncName, type Place } from './place.js';

/**
 * Who may use a new file or named object.
 * @category Sharing between processes
 */
export interface PermissionOptions {
  /** Its permission bits, which the umask does not narrow. The default is `0o600`: the owner alone. */
  readonly mode?: number;
}

/**
 * The options of a new {@link MappedFile} or {@link SharedMemory}.
 * @category Sharing between processes
 */
export interface CreateOptions<Algorithm = MemoryAlgorithm> extends SegmentOptions<Algorithm>, PermissionOptions {}

/**
 * The options of a new {@link MappedFile}.
 * @category Sharing between processes
 */
export interface FileCreateOptions extends CreateOptions<MemoryAlgorithm | CustomAlgorithm> {
  /**
   * Whether every commit is to survive a loss of power, and reads are to wait for no writer. The choice is stored in the
   * file. Such a file has a log beside it while it is open for writing, is always `strict`, and holds no locks or queues.
   */
  readonly durable?: boolean;
}

/**
 * The options with which a {@link MappedFile} or {@link SharedMemory} is opened.
 * @category Sharing between processes
 */
export interface OpenOptions extends ReopenOptions {
  /** Whether to open it for reading only, which needs no permission to write. Every change then throws. */
  readonly readOnly?: boolean;
}

/** @internal Checks the option `durable`, and gives it. */
export function isDurableOption({ durable }: { readonly durable?: boolean }): boolean | undefined {
  if (durable === undefined || typeof durable === 'boolean') return durable;
  throw new TypeError(`durable must be true or false, not ${show(durable)}.`);
}

/** @internal `usage` is the right call, with OPTIONS in the place of the options. `others` are further options that it takes. */
export function createMapped(
  place: Place, options: FileCreateOptions, exclusive: boolean, usage: string, others: readonly string[] = [],
): SegmentCore {
  const planned = planSegment(options, true, usage, ['mode', ...others]);
  const geometry = isDurableOption(options) ? { ...planned, features: planned.features | Feature.Durable } : planned;
  const core = createCore(place, { geometry, mode: checkMode(options.mode), exclusive });
  if (options.strict) core.access.makeStrict();
  return core;
}

/** @internal */
export function openMapped(place: Place, options: OpenOptions | undefined, usage: string): SegmentCore {
  checkOptions(options, ['readOnly', 'strict', 'algorithm'], usage);
  checkAlgorithm(options?.algorithm);
  const strict = isStrict(options);
  const { readOnly = false } = options ?? {};
  if (typeof readOnly !== 'boolean') throw new TypeError(`readOnly must be true or false, not ${show(readOnly)}.`);
  const core = openCore(place, readOnly, options?.algorithm);
  if (strict) core.access.makeStrict();
  return core;
}

/**
 * A segment that processes share: what {@link MappedFile} and {@link SharedMemory} have in common.
 * @category Sharing between processes
 */
export abstract class MappedSegment extends Segment {
  private nameFlushed = false;

  /** @internal */
  protected constructor(core: SegmentCore) {
    super(core);
    hideFields(this);
  }

  /**
   * Its bytes, up to its present size: ask again after it has grown. Use it for views on what `allocate` returned. A
   * worker cannot be sent it, and opens the file or the name for itself.
   *
   * @throws {@link UnsupportedError} on a durable file.
   */
  override get buffer(): ArrayBuffer {
    return super.buffer as ArrayBuffer;
  }

  /** Whether {@link close} has been called. */
  get closed(): boolean {
    return this.core.closed;
  }

  /**
   * Returns once the storage device has what was written to the segment, or to `bytes` of it from `offset` on. Other
   * processes see changes without it, and so does whoever opens the file after a crash of this one. On a durable file
   * it syncs every commit so far, whatever the range.
   *
   * @throws RangeError if the range goes beyond the segment's size.
   */
  flush(offset = 0, bytes?: number): void {
    this.core.checkOpen();
    checkCount(offset, 'offset');
    if (bytes !== undefined) checkCount(bytes, 'bytes');
    if (this.core.backing instanceof DurableBacking) return this.core.backing.flush();
    const { size } = this.core;
    const end = bytes === undefined ? Math.max(offset, size) : offset + bytes;
    if (end > size) throw new RangeError(`Cannot flush up to offset ${figure(end)}: the segment has ${figure(size)} bytes.`);
    if (this.readOnly) return;
    this.backing.flush(offset, end - offset);
    if (!this.nameFlushed) syncName(this.backing.file.path);
    this.nameFlushed = true;
  }

  /**
   * Lets go of the file. From then on the segment and its containers throw `DisposedError`, and views read zeros. The
   * next holder of a lock that this handle still has is told that its owner died. A second call does nothing.
   * The last writer of a durable file folds the log into it.
   *
   * @throws {@link UnsupportedError} inside a transaction or a read.
   */
  close(): void {
    const { core } = this;
    if (core.closed) return;
    core.checkOutside('close');
    if (core.backing instanceof DurableBacking) core.backing.close();
    else closeCore(core);
  }

  /** Calls {@link close}, at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }

  private get backing(): FileBacking {
    return this.core.backing as FileBacking;
  }
}
