import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import { isCounter } from '../keyed/versions.js';
import type { HashFamily } from './hash-family.js';
import { Bucket, BucketWidth, Capacity, type HashIndex } from './hash-index.js';
import type { HashTable } from './hash-table.js';
import { isHoleMapSound } from './hole-map.js';
import { isFar, Rank, readTag, tagOf } from './wide-index.js';
import { WideTable } from './wide-table.js';

// The invariants are those at the top of hash-table.ts.

function blockBytes(family: HashFamily, capacity: number): number {
  const { allocator, count } = family.blockFor(capacity);
  return count * allocator.type.size;
}

export function checkHashHeader(family: HashFamily, { data, aux, size, capacity, cursor: used, counter }: Header): void {
  const { space } = family.serials;
  const allowed = capacity <= Capacity.Max && capacity % Capacity.Least === 0 && (capacity & (capacity - 1)) === 0;
  const counted = size >= 0 && size <= used && used <= capacity && allowed;
  space.expect(counted, 'Hash', 1, 'the size, the entries in use and the capacity disagree');
  space.expect(!data === (capacity === 0) && !aux, 'Hash', 2, 'the storage does not match the capacity');
  space.expect(isCounter(counter), 'Hash', 3, 'the counter is no count');
  if (data) space.checkBlock(data, blockBytes(family, capacity));
}

function auditEntries(table: HashTable, audit: Audit): void {
  const { header, family: { entries: { keys, values } } } = table;
  const { space } = audit;
  const used = header.cursor;
  let elements = 0;
  for (let entry = 0, previous = 0; entry < used; entry++) {
    const serial = table.index ? table.serialAt(entry) : Math.abs(table.serialAt(entry));
    space.expect(serial > previous && serial <= header.counter, 'Hash', 3, 'the serials do not rise');
    previous = serial;
    if (table.isHole(entry)) continue;
    elements++;
    keys.audit(table.keyRun, entry, 1, audit);
    values?.audit(table.valueRun, entry, 1, audit);
  }
  space.expect(elements === header.size, 'Hash', 4, 'the size is wrong');
}

/** One lap, starting after an empty bucket, so that it is linear however the buckets are damaged. */
function auditBuckets(table: HashTable, index: HashIndex, { space }: Audit): void {
  const { size, cursor: used } = table.header;
  const { words, buckets, tags, mask, width } = index;
  const wide = table instanceof WideTable ? table : undefined;
  const seen = new Uint8Array(used);
  let taken = 0;
  let elements = 0;
  let origin = 0;
  while (origin < mask && words[buckets + origin * width] !== Bucket.Empty) origin++;
  for (let step = 1, sinceEmpty = 0; step <= mask + 1; step++) {
    const bucket = (origin + step) & mask;
    const at = buckets + bucket * width;
    const word = words[at];
    sinceEmpty = word === Bucket.Empty ? 0 : sinceEmpty + 1;
    const tag = wide ? readTag(words, tags, bucket) : 0;
    if (word !== Bucket.Empty) taken++;
    space.expect(!wide || (tag === 0) === (word === Bucket.Empty), 'Hash', 8, 'a bucket and its tag disagree on whether it is empty');
    if (word === Bucket.Empty || word === Bucket.Tombstone) continue;
    const entry = wide ? wide.ownerOf(bucket) : (word & mask) - 1;
    space.expect(seen[entry]++ === 0 && !table.isHole(entry), 'Hash', 6, 'a bucket leads to no element of its own');
    const hash = wide ? wide.hashOf(wide.keyAt(entry)) : index.note(entry);
    const steps = (bucket - hash) & mask;
    const rightForm = !wide || isFar(word) === steps + Rank.Home >= (Rank.Far as number);
    space.expect(((word ^ hash) & ~mask) === 0 && steps < sinceEmpty && rightForm, 'Hash', 6, 'a bucket is out of reach');
    space.expect(!wide || (wide.hasValueOf(entry, at) && tag === tagOf(hash, entry)), 'Hash', 8, 'a bucket has a wrong value or tag');
    elements++;
  }
  space.expect(elements === size && taken <= used, 'Hash', 6, 'the buckets do not add up');
}

/** Checks the structure first and the keys after, so that a bad hash function is told apart from damage. */
export function auditTable(table: HashTable, audit: Audit): void {
  const { family, index } = table;
  const { data, capacity, cursor: used } = table.header;
  if (data) audit.claim(data, blockBytes(family, capacity));
  audit.space.expect(!index || isHoleMapSound(index, used), 'Hash', 5, 'the map of the holes is wrong');
  auditEntries(table, audit);
  if (index) auditBuckets(table, index, audit);
  for (let entry = table.skipHoles(0); entry < used; entry = table.skipHoles(entry + 1)) {
    const sound = table.find(table.keyAt(entry)) === entry && (index?.width !== BucketWidth.Narrow || table.hash === index.note(entry));
    audit.space.expect(sound, 'Hash', 7, 'a key is not found by its hash, or is there twice, as after it was changed in place');
  }
}
