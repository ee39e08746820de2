import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { Kind, powerOfTwo } from '../../memory/layout.js';
import type { Variant } from '../../storage/config.js';
import { BlockType, NUMBER } from '../../types/block-type.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import type { KeyRules } from './key-rules.js';

// A table is one block, so that it can grow where it is:  | keys | serials | values | groups | links | index |
// Each run has `capacity` slots. Only a map has values, and only a multi container has groups and links.
// An index is a run of 32-bit words:  | seed | seed | notes | hole map | buckets | tags |

export const enum Capacity {
  /** A table of this size has no index: its few keys are scanned. */
  Least = 8,
  /** The buckets, which are twice as many, must leave a bit of a word for the hash. */
  Max = 2 ** 29,
}

/** The words in a bucket. */
export const enum BucketWidth {
  Narrow = 1,
  WithInteger = 2,
  WithDouble = 3,
}

/** The words that each entry adds to a run. */
export const enum Words {
  Links = 3,
  NarrowNotes = 1,
  /** Unused. With this gap, the buckets of a table start beyond the end of one with half its capacity. */
  WideNotes = 1.25,
  Holes = 0.25,
  Tags = 0.5,
}

export const SEED_WORDS = 2;

/** What a search gives for a key that is not there, and what stands for the end of a walk. */
export const NO_ENTRY = -1;

/** The least capacity that holds `count` elements. */
export function capacityFor(count: number): number {
  return Math.max(powerOfTwo(count), Capacity.Least);
}

function bucketWidthFor({ keys: { plainKind: key }, values }: EntrySlots): BucketWidth {
  if (!values || (key !== Kind.I32 && key !== Kind.U32)) return BucketWidth.Narrow;
  if (values.plainKind <= Kind.U32) return BucketWidth.WithInteger;
  return values.plainKind === Kind.F64 ? BucketWidth.WithDouble : BucketWidth.Narrow;
}

/** What the hash tables of one class, allocator and set of key rules have in common. */
export class HashSchema<K = unknown, V = unknown> {
  readonly keys: Slots<K>;
  readonly values: Slots<V> | undefined;
  /** The slots of serials and groups. */
  readonly numbers: Slots<number>;
  readonly multi: boolean;
  /** Whether keys are stored as themselves and compared as in a `Map`, so that a search calls no user code. */
  readonly direct: boolean;
  readonly bucketWidth: BucketWidth;
  readonly indexWordsPerEntry: number;
  /** The bytes of an entry in all runs but the index. */
  readonly entryBytes: number;
  private readonly scannedTables: Allocator<unknown>;
  private readonly indexedTables: Allocator<unknown>;

  /** A schema with a user's `rules` serves only one container, which may replace them with others of a user's. */
  constructor(readonly entries: EntrySlots<K, V>, public rules: KeyRules, { multi = false }: Variant) {
    const { keys, values } = entries;
    const width = rules.custom || multi ? BucketWidth.Narrow : bucketWidthFor(entries);
    this.keys = keys;
    this.values = values;
    this.numbers = keys.rebind(NUMBER);
    this.multi = multi;
    this.direct = keys.plain && !rules.custom;
    this.bucketWidth = width;
    this.indexWordsPerEntry = Words.Holes + 2 * width + (width === BucketWidth.Narrow ? Words.NarrowNotes : Words.WideNotes + Words.Tags);
    this.entryBytes = keys.type.size + NUMBER.size + (values?.type.size ?? 0) + (multi ? NUMBER.size + Words.Links * 4 : 0);
    this.scannedTables = this.tableAllocator(0);
    this.indexedTables = this.tableAllocator(this.indexWordsPerEntry);
  }

  /** What to allocate for a table. One with an index counts one entry more, which makes room for its seed. */
  blockFor(capacity: number): { allocator: Allocator<unknown>; count: number; bytes: number } {
    const indexed = capacity > (Capacity.Least as number);
    const allocator = indexed ? this.indexedTables : this.scannedTables;
    const count = indexed ? capacity + 1 : capacity;
    return { allocator, count, bytes: count * allocator.type.size };
  }

  /** The largest capacity, up to `limit`, that the allocator could give. */
  maxCapacity(limit: number): number {
    const allocatable = Math.max(this.indexedTables.maxSize(), Math.min(this.scannedTables.maxSize(), Capacity.Least));
    const most = Math.min(limit, Capacity.Max, allocatable);
    return most < (Capacity.Least as number) ? 0 : powerOfTwo(most + 1) / 2;
  }

  /** On the heap, the block of a table is an object with an array for each run. */
  private tableAllocator(indexWords: number): Allocator<unknown> {
    const { keys, values, multi } = this;
    const description = `hash ${multi ? 'multi ' : ''}entry(${values ? `${keys.type}, ${values.type}` : keys.type}, ${indexWords})`;
    const create = (count: number): object => {
      const capacity = indexWords > 0 ? count - 1 : count;
      return {
        keys: keys.type.createBlock(capacity),
        serials: NUMBER.createBlock(capacity),
        values: values?.type.createBlock(capacity),
        groups: multi && NUMBER.createBlock(capacity),
        links: multi && new Int32Array(capacity * Words.Links),
        index: indexWords > 0 && new Int32Array(SEED_WORDS + capacity * indexWords),
      };
    };
    return keys.memo(description, () => keys.allocator.rebind(new BlockType(description, this.entryBytes + indexWords * 4, create)));
  }
}
