import { Feature } from '../memory/features.js';
import type { SegmentBytes } from '../memory/segment-bytes.js';
import { At, Version } from './header.js';

// 1. The version is 2 whenever a flag is set. It is raised before the first flag and lowered after the last, so a thread
//    that dies between the two stores leaves format 2 without flags, which is valid.
// 2. The flags are journalled like any data, and the version is not. Release 1.0.0 takes a journal record of the version
//    for damage, and it may be the one that recovers a segment whose writer died just before raising it.

/** The format version and the feature flags in a segment's header. To change them, hold the allocator lock. */
export class FormatFlags {
  constructor(private readonly space: SegmentBytes) {}

  get version(): number {
    return this.space.word(At.Version);
  }

  get features(): Feature {
    return this.space.word(At.Features);
  }

  hasAll(features: Feature): boolean {
    return (features & ~this.features) === 0;
  }

  raise(features: Feature): void {
    const { space } = this;
    space.touch(At.Features, 4);
    Atomics.store(space.i32, At.Version / 4, Version.Flagged);
    Atomics.or(space.i32, At.Features / 4, features);
  }

  /** Returns to format 1 if a rollback has taken the last flag away. */
  afterUndo(): void {
    const { i32 } = this.space;
    if (i32[At.Version / 4] === Version.Flagged && i32[At.Features / 4] === Feature.None) i32[At.Version / 4] = Version.Original;
  }
}
