import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import { Bucket, IndexWord, indexWords, maskFor } from './hash-index.js';
import { Capacity, type HashTable } from './hash-table.js';

// The invariants are those at the top of hash-table.ts.

export function checkHashHeader({ space, blocks, index }: HashTable, { data, aux, size, capacity, cursor: used }: Header): void {
  const counted = size >= 0 && size <= used && used <= capacity && capacity <= Capacity.Max && capacity % Capacity.Step === 0;
  space.expect(counted, 'Hash', 1, 'the size, the entries in use and the capacity disagree');
  space.expect(!data === (capacity === 0) && !aux === (capacity <= Capacity.Step), 'Hash', 2, 'the storage does not match the capacity');
  if (data) space.checkBlock(data, capacity * blocks.type.size);
  if (aux) space.checkBlock(aux, indexWords(capacity) * index.slots.type.size);
}

function auditEntries(table: HashTable, header: Header, audit: Audit): void {
  const { space, keys, values } = table;
  const { data, capacity, cursor: used } = header;
  let elements = 0;
  for (let entry = 0, previous = 0; entry < used; entry++) {
    const serial = Math.abs(table.serialAt(header, entry));
    space.expect(serial > previous && serial <= header.counter + used, 'Hash', 3, 'the serials do not rise');
    previous = serial;
    if (table.isHole(header, entry)) continue;
    elements++;
    keys.audit(table.keyRun(data), entry, 1, audit);
    values?.audit(table.valueRun(data, capacity), entry, 1, audit);
  }
  space.expect(elements === header.size, 'Hash', 4, 'the size is wrong');
}

function auditHoles(table: HashTable, header: Header): void {
  const { aux, capacity, cursor: used } = header;
  const note = (entry: number): number => table.index.note(aux, capacity, entry);
  for (let start = 0, end = 0; start < used; start = ++end) {
    while (end < used && table.isHole(header, end)) end++;
    let sound = end === start || (note(start) === end && (end - 1 === start || note(end - 1) === start));
    for (let hole = start; hole < end; hole++) sound &&= note(hole) <= end;
    table.space.expect(sound, 'Hash', 5, 'a hole has a wrong note');
  }
}

/** One lap, starting after an empty bucket, so that it is linear however the buckets are damaged. */
function auditBuckets(table: HashTable, header: Header): void {
  const { space, index } = table;
  const { aux, capacity, cursor: used } = header;
  const mask = maskFor(capacity);
  const start = index.start(aux) + IndexWord.Buckets;
  const buckets = index.words(aux).subarray(start, start + mask + 1);
  const seen = new Uint8Array(used);
  let taken = 0;
  let elements = 0;
  for (let step = 1, origin = buckets.indexOf(Bucket.Empty), sinceEmpty = 0; step <= mask + 1; step++) {
    const bucket = (origin + step) & mask;
    const word = buckets[bucket];
    sinceEmpty = word === Bucket.Empty ? 0 : sinceEmpty + 1;
    if (word !== Bucket.Empty) taken++;
    if (word === Bucket.Empty || word === Bucket.Tombstone) continue;
    const entry = (word & mask) - 1;
    space.expect(seen[entry]++ === 0 && !table.isHole(header, entry), 'Hash', 6, 'a bucket leads to no element of its own');
    const hash = index.note(aux, capacity, entry);
    space.expect(((word ^ hash) & ~mask) === 0 && ((bucket - hash) & mask) < sinceEmpty, 'Hash', 6, 'a bucket is out of reach');
    elements++;
  }
  space.expect(elements === header.size && taken <= used, 'Hash', 6, 'the buckets do not add up');
}

/** Checks the structure first and the keys after, so that a bad hash function is told apart from damage. */
export function auditTable(table: HashTable, header: Header, audit: Audit): void {
  const { space, index } = table;
  const { data, aux, capacity, cursor: used } = header;
  if (data) audit.claim(data, capacity * table.blocks.type.size);
  auditEntries(table, header, audit);
  if (aux) {
    audit.claim(aux, indexWords(capacity) * index.slots.type.size);
    auditHoles(table, header);
    auditBuckets(table, header);
  }
  for (let entry = table.skipHoles(header, 0); entry < used; entry = table.skipHoles(header, entry + 1)) {
    const key = table.keyAt(header, entry);
    const hash = table.hashOf(header, key);
    const sound = (!aux || hash === index.note(aux, capacity, entry)) && table.find(header, key, hash) === entry;
    space.expect(sound, 'Hash', 7, 'a key is not found by its hash, or is there twice; was one changed in place?');
  }
}
