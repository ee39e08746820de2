import { existsSync } from 'node:fs';
import { removeSideFiles } from './durable/maintenance.js';
import type { FileBacking } from './file-backing.js';
import { backUp } from './maintenance/backup.js';
import { compact, type CompactOptions } from './maintenance/compact.js';
import { createMapped, MappedSegment, openMapped, type FileCreateOptions, type OpenOptions } from './mapped-segment.js';
import { placeAt, remove } from './place.js';

/**
 * A segment in a file, which any number of processes and workers can have open at once. Opening reads no more than the
 * header, whatever the size. A failure of the system is thrown as `node:fs` would, with a `code` such as `ENOENT`.
 *
 * @example
 * ```ts
 * import { MappedFile } from 'stowage/node';
 * import * as t from 'stowage/types';
 *
 * const Prices = t.treeMap(t.string, t.f64);
 * const file = MappedFile.create('prices.stowage', { size: 1 << 16, maxSize: 1 << 30 });
 * file.construct('prices', Prices).set('tea', 2.5);
 * file.close();
 *
 * const again = MappedFile.open('prices.stowage', { readOnly: true });
 * again.find('prices', Prices)?.get('tea'); // => 2.5
 * again.close();
 * ```
 * @category Sharing between processes
 */
export class MappedFile extends MappedSegment {
  /**
   * Makes a new file. It throws with the code `EEXIST` if there is one.
   *
   * @throws {@link OutOfMemoryError} if the file system has no room for `size` bytes.
   */
  static create(path: string | URL, options: FileCreateOptions): MappedFile {
    return new MappedFile(createMapped(placeAt(path), options, true, 'MappedFile.create(path, OPTIONS)', ['durable']));
  }

  /**
   * Opens a file, and undoes any change that a dead writer left unfinished.
   *
   * @throws {@link SegmentFormatError} if it is empty, not a segment, truncated or of a newer format, or if it is durable
   *   and its log is missing or belongs to another file.
   * @throws {@link OwnerDiedError} if it is opened read-only and has such a change.
   */
  static open(path: string | URL, options?: OpenOptions): MappedFile {
    return new MappedFile(openMapped(placeAt(path), options, 'MappedFile.open(path, OPTIONS)'));
  }

  /**
   * Opens a file, or makes it if it is missing, is empty or was left unfinished by its creator. Of many that call this
   * at once, one makes it. The options apply only then.
   *
   * @throws {@link UnsupportedError} if `durable` is true and the file is there as an ordinary one.
   */
  static openOrCreate(path: string | URL, options: FileCreateOptions): MappedFile {
    return new MappedFile(createMapped(placeAt(path), options, false, 'MappedFile.openOrCreate(path, OPTIONS)', ['durable']));
  }

  /** Deletes a file, with its log if it has one, or returns false if there is none. Those who have it open can go on using it. */
  static remove(path: string | URL): boolean {
    const place = placeAt(path);
    const removed = remove(place);
    removeSideFiles(place.path);
    return removed;
  }

  /**
   * Rewrites a file without its free space, and renames the result into place. It needs none of the program's types or
   * comparators. Every numeric handle changes: `t.pointer` links follow their targets, and those that dangle stay so.
   * If it throws or is killed, the old file is still there.
   *
   * @example
   * ```ts
   * import { MappedFile } from 'stowage/node';
   *
   * MappedFile.create('log.stowage', { size: 1 << 20 }).close();
   * MappedFile.compact('log.stowage', { maxSize: 1 << 30 });
   * using log = MappedFile.open('log.stowage');
   * log.stats().maxSize; // => 2 ** 30
   * ```
   * @throws {@link UnsupportedError} if the file is open, has blocks that no object reaches, or has a container whose
   *   keys hold pointers and are ordered by a comparator of the program's own.
   * @throws {@link SegmentFormatError} if it is damaged.
   * @throws {@link OutOfMemoryError} if the file system has no room for the new file, or the contents exceed `maxSize`.
   */
  static compact(path: string | URL, options?: CompactOptions): void {
    compact(MappedFile, path, options);
  }

  /**
   * Copies the file as it is between two transactions, syncs the copy and renames it to `path`. Transactions wait while
   * the bytes are copied, but not for the sync; on a durable file they do not wait at all, and the copy is durable too. If
   * it throws or is killed, whatever was at `path` is still there.
   *
   * @throws {@link OutOfMemoryError} if the file system has no room for the copy.
   * @throws {@link UnsupportedError} inside a transaction, or if `path` leads to this file or to no regular file.
   */
  backup(path: string | URL): void {
    backUp(this.core, placeAt(path).path, () => {});
  }

  /**
   * Whether {@link path} leads to another file by now, as after a rebuilt one was renamed over it. This handle keeps the
   * old one: open the path again to follow. It is false while the path leads to no file. Each call asks the system.
   */
  get replaced(): boolean {
    this.core.checkOpen();
    return (this.core.backing as FileBacking).file.removed && existsSync(this.path);
  }

  /** Whether it was made with `durable: true`, or converted so by {@link MappedFile.compact}. */
  get durable(): boolean {
    return this.core.backing.durability !== undefined;
  }

  /** The absolute path by which it was opened. */
  get path(): string {
    return (this.core.backing as FileBacking).file.path;
  }
}
