// What the segment holds. Every thread imports these types, and `find` checks them against what is stored.
import * as t from 'stowage/types';

/** The lines of all the files, one after another. */
export const Lines = t.vector(t.string);

export const Files = t.vector(t.struct({ name: t.string, firstLine: t.u32 }));

/** For each word, where it occurs. */
export const Index = t.treeMap(t.string, t.vector(t.struct({ line: t.u32, column: t.u32 })), { allocator: 'pool' });

/** Each worker fills an index of its own, so they need no lock between them. */
export const INDEX_NAMES = ['first half', 'second half'];
