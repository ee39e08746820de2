import type { SegmentOptions } from './format.js';
import type { MemoryAlgorithm } from './header.js';
import type { CustomAlgorithm } from './memory/custom-fit.js';
import {
  attachTo, createExternal, createInMemory, restoreFrom, type AttachOptions, type ExternalOptions, type RestoreOptions,
} from './in-memory.js';
import { ObjectSegment } from './objects/object-segment.js';

/**
 * A stretch of memory that holds containers, with its own allocator. All its state is in its bytes, as offsets, so every
 * thread that attaches to it sees the same, and a byte copy of an idle segment is a working segment.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const Prices = t.treeMap(t.string, t.f64);
 * const segment = Segment.shared({ size: 1 << 20, maxSize: 1 << 30 });
 * segment.construct('prices', Prices).set('tea', 2.5);
 * // As a worker would that was sent segment.buffer:
 * console.log(Segment.attach(segment.buffer).find('prices', Prices)?.get('tea')); // 2.5
 * ```
 * @category Segments
 */
export class Segment extends ObjectSegment {
  /** A new segment for this thread alone, which takes no locks. */
  static heap(options: SegmentOptions<MemoryAlgorithm | CustomAlgorithm>): Segment {
    return new Segment(createInMemory(options, false));
  }

  /**
   * A new segment in a `SharedArrayBuffer`, which workers can attach to.
   *
   * @throws {@link UnsupportedError} on a page that is not cross-origin isolated.
   */
  static shared(options: SegmentOptions<MemoryAlgorithm | CustomAlgorithm>): Segment {
    return new Segment(createInMemory(options, true));
  }

  /** A new segment in memory of your own, such as that of a WebAssembly module. What was there is overwritten. */
  static external(buffer: ArrayBufferLike, options?: ExternalOptions<MemoryAlgorithm | CustomAlgorithm>): Segment {
    return new Segment(createExternal(buffer, options));
  }

  /**
   * The segment that is in `buffer` already. Nothing is copied or parsed.
   *
   * @throws {@link SegmentFormatError} if the bytes are empty, not a segment, truncated or of a newer format.
   */
  static attach(buffer: ArrayBufferLike, options?: AttachOptions): Segment {
    return new Segment(attachTo(buffer, options));
  }

  /** A new segment that is a copy of a {@link Segment.snapshot}, with the same `maxSize`. */
  static restore(snapshot: Uint8Array | ArrayBufferLike, options?: RestoreOptions): Segment {
    return new Segment(restoreFrom(snapshot, options));
  }
}
