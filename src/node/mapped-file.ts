import type { FileBacking } from './file-backing.js';
import { createMapped, MappedSegment, openMapped, type CreateOptions, type OpenOptions } from './mapped-segment.js';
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
  static create(path: string | URL, options: CreateOptions): MappedFile {
    return new MappedFile(createMapped(placeAt(path), options, true, 'MappedFile.create(path, OPTIONS)'));
  }

  /**
   * Opens a file, and undoes any change that a dead writer left unfinished.
   *
   * @throws {@link SegmentFormatError} if it is empty, not a segment, truncated or of a newer format.
   * @throws {@link OwnerDiedError} if it is opened read-only and has such a change.
   */
  static open(path: string | URL, options?: OpenOptions): MappedFile {
    return new MappedFile(openMapped(placeAt(path), options, 'MappedFile.open(path, OPTIONS)'));
  }

  /**
   * Opens a file, or makes it if it is missing, is empty or was left unfinished by its creator. Of many that call this
   * at once, one makes it. The options apply only then.
   */
  static openOrCreate(path: string | URL, options: CreateOptions): MappedFile {
    return new MappedFile(createMapped(placeAt(path), options, false, 'MappedFile.openOrCreate(path, OPTIONS)'));
  }

  /** Deletes a file, or returns false if there is none. Those who have it open can go on using it. */
  static remove(path: string | URL): boolean {
    return remove(placeAt(path));
  }

  /** The absolute path by which it was opened. */
  get path(): string {
    return (this.core.backing as FileBacking).file.path;
  }
}
