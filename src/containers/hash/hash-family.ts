import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { HeaderBytes } from '../../memory/header.js';
import { Kind } from '../../memory/layout.js';
import { createRunNode } from '../../memory/node.js';
import type { Pointer } from '../../memory/pointer.js';
import { BlockType, NUMBER } from '../../types/block-type.js';
import { i32 } from '../../types/numbers.js';
import { EntrySlots, mapSlots } from '../keyed/entry-slots.js';
import { Blueprint } from '../legacy/plan.js';
import { BucketWidth, Capacity, IndexWord, indexWordsPerEntry } from './hash-index.js';
import { probeLoops } from './hash-probe.js';
import { keyRules, type KeyRules } from './key-rules.js';

function bucketWidthFor({ keys: { plainKind: key }, values }: EntrySlots): BucketWidth {
  if (!values || (key !== Kind.I32 && key !== Kind.U32)) return BucketWidth.Narrow;
  if (values.plainKind <= Kind.U32) return BucketWidth.WithInteger;
  return values.plainKind === Kind.F64 ? BucketWidth.WithDouble : BucketWidth.Narrow;
}

/** The allocator of tables whose index has `indexWords` for each entry, or that have none. */
function tableAllocator({ keys, values }: EntrySlots, entryBytes: number, indexWords: number): Allocator<unknown> {
  const description = `hash entry(${values ? `${keys.type}, ${values.type}` : keys.type}, ${indexWords})`;
  const create = (count: number): object => {
    const capacity = indexWords > 0 ? count - 1 : count;
    const runs = [keys.type, NUMBER, values?.type].map((type) => type?.createBlock(capacity));
    return createRunNode([...runs, indexWords > 0 ? i32.createBlock(IndexWord.Notes + capacity * indexWords) : undefined] as Pointer[]);
  };
  return keys.memo(description, () => keys.allocator.rebind(new BlockType(description, entryBytes + indexWords * i32.size, create)));
}

/** What the hash tables of one element type, key rules and allocator have in common. */
export class HashFamily<K = unknown, V = unknown> {
  readonly serials: Slots<number>;
  readonly indexWords: Slots<number>;
  /** Those of a key, a serial and a value. */
  readonly entryBytes: number;
  readonly bucketWidth: BucketWidth;
  /** Whether an element that goes leaves something to free, or for the collector. */
  readonly vacates: boolean;
  /** Present if keys are stored as themselves, and are equal if they are identical. */
  readonly probe: (typeof probeLoops)[number] | undefined;
  /** They allocate a table by the entry. */
  readonly scannedTables: Allocator<unknown>;
  readonly indexedTables: Allocator<unknown>;

  constructor(readonly entries: EntrySlots<K, V>, readonly rules: KeyRules) {
    const { keys, values } = entries;
    this.serials = keys.rebind(NUMBER);
    this.indexWords = keys.rebind(i32);
    this.entryBytes = keys.type.size + NUMBER.size + (values?.type.size ?? 0);
    this.bucketWidth = rules.custom ? BucketWidth.Narrow : bucketWidthFor(entries);
    this.vacates = [keys, values].some((slots) => slots?.owning || slots?.references);
    this.probe = keys.plain && !rules.custom ? probeLoops[keys.cells.kind] : undefined;
    this.scannedTables = tableAllocator(entries, this.entryBytes, 0);
    this.indexedTables = tableAllocator(entries, this.entryBytes, indexWordsPerEntry(this.bucketWidth));
  }

  /** What to allocate for a table of `capacity` entries. One with an index counts one more, which makes room for its seed. */
  blockFor(capacity: number): { allocator: Allocator<unknown>; count: number } {
    if (capacity > Capacity.Least) return { allocator: this.indexedTables, count: capacity + 1 };
    return { allocator: this.scannedTables, count: capacity };
  }
}

export function hashBlueprint(name: string, isMap: boolean): Blueprint<HashFamily> {
  return new Blueprint(name, HeaderBytes.ToCounter, ['hash', 'equals'], (slots, options) => {
    const entries = new EntrySlots(slots, isMap);
    return new HashFamily(entries, keyRules(entries.keys, options));
  }, isMap ? mapSlots : undefined);
}
