import * as t from 'stowage/types';
import { allocatorKinds } from '../support/allocators.js';

const withoutAllocator = { name: 'default', create: () => ({ allocatorFor: () => undefined, finish() {} }) };
const named = (name) => allocatorKinds.find((kind) => kind.name === name);

/**
 * No allocator, another allocator on the heap, and one in a segment. `open()` gives `optionsFor(kind, type?)`, the options
 * for a container of support.js with keys of `type`, and `finish()`, which asserts that nothing has leaked.
 */
export const placements = [withoutAllocator, named('tracked heap'), named('heap segment')].map(({ name, create }) => ({
  name,
  open() {
    const { allocatorFor, segment, finish } = create({ size: 1 << 16, maxSize: 1 << 22 });
    const optionsFor = (kind, type = t.f64) => {
      const allocator = allocatorFor(kind.elementType(type));
      return allocator ? { allocator } : {};
    };
    return { optionsFor, segment, finish };
  },
}));
