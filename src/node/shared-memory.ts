import type { SegmentCore } from '../segment/core.js';
import { createMapped, MappedSegment, openMapped, type CreateOptions, type OpenOptions } from './mapped-segment.js';
import { placeNamed, remove } from './place.js';
import type { MemoryAlgorithm } from '../segment/header.js';
import type { CustomAlgorithm } from '../segment/memory/custom-fit.js';

/**
 * A segment in memory that processes find by name. It lasts until it is removed or Linux restarts, and otherwise
 * behaves as a {@link MappedFile} does. A name has up to 200 bytes, and no slash.
 *
 * @example
 * ```ts
 * import { SharedMemory } from 'stowage/node';
 * import * as t from 'stowage/types';
 *
 * const name = `visits-${process.pid}`;
 * const memory = SharedMemory.openOrCreate(name, { size: 1 << 16 });
 * const visits = memory.findOrConstruct('visits', t.u32, 0);
 * memory.transaction(() => ++visits.value); // => 1
 * memory.close();
 * SharedMemory.remove(name); // => true
 * ```
 * @category Sharing between processes
 */
export class SharedMemory extends MappedSegment {
  /** The name by which it was opened. */
  readonly name: string;

  private constructor(core: SegmentCore, name: string) {
    super(core);
    this.name = name;
  }

  /** As {@link MappedFile.create}. */
  static create(name: string, options: CreateOptions<MemoryAlgorithm | CustomAlgorithm>): SharedMemory {
    return new SharedMemory(createMapped(placeNamed(name), options, true, 'SharedMemory.create(name, OPTIONS)'), name);
  }

  /** As {@link MappedFile.open}. */
  static open(name: string, options?: OpenOptions): SharedMemory {
    return new SharedMemory(openMapped(placeNamed(name), options, 'SharedMemory.open(name, OPTIONS)'), name);
  }

  /** As {@link MappedFile.openOrCreate}. */
  static openOrCreate(name: string, options: CreateOptions<MemoryAlgorithm | CustomAlgorithm>): SharedMemory {
    return new SharedMemory(createMapped(placeNamed(name), options, false, 'SharedMemory.openOrCreate(name, OPTIONS)'), name);
  }

  /** Frees the name, or returns false if it is not in use. The memory lasts until all who have it open have closed it. */
  static remove(name: string): boolean {
    return remove(placeNamed(name));
  }
}
