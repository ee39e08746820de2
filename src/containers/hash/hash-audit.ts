// The invariants are those at the top of hash-state.ts.

import { checkBlock, PLAIN } from '#storage';
import type { Audit } from '../../memory/audit.js';
import { isCounter } from '../keyed/serials.js';
import { Capacity } from './hash-schema.js';
import type { HashTable } from './hash-table.js';

export function checkHashHeader({ space, data, unused, length, capacity, used, counter, table }: HashTable): void {
  const allowed = capacity <= (Capacity.Max as number) && capacity % Capacity.Least === 0 && (capacity & (capacity - 1)) === 0;
  const counted = length >= 0 && length <= used && used <= capacity && allowed;
  space.expect(counted, 'Hash', 1, 'the size, the entries in use and the capacity disagree');
  space.expect((PLAIN || !data === (capacity === 0)) && !unused, 'Hash', 2, 'the storage does not match the capacity');
  space.expect(isCounter(counter), 'Hash', 3, 'the counter is no count');
  if (data && table) checkBlock(space, data, table.schema.blockFor(capacity).bytes);
}

/** Checks the structure first and the keys after, so that a bad hash function is told apart from damage. */
export function auditTable(owner: HashTable, audit: Audit): void {
  const table = owner.live();
  const { schema, index } = table;
  const { space, data, capacity, used, counter } = owner;
  if (data) audit.claim(data, schema.blockFor(capacity).bytes);
  space.expect(!index || index.isHoleMapSound(used), 'Hash', 5, 'the map of the holes is wrong');
  let elements = 0;
  let indexed = 0;
  for (let entry = 0, previous = 0; entry < used; entry++) {
    const serial = index ? table.serialAt(entry) : Math.abs(table.serialAt(entry));
    space.expect(serial > previous && serial <= counter, 'Hash', 3, 'the serials do not rise');
    previous = serial;
    if (table.isHole(entry)) continue;
    elements++;
    if (table.isIndexed(entry)) indexed++;
    schema.keys.audit(table.keys, entry, 1, audit);
    schema.values?.audit(table.values, entry, 1, audit);
  }
  space.expect(elements === owner.length, 'Hash', 4, 'the size is wrong');
  owner.auditOrder();
  space.expect(!index || index.audit(table, used, audit) === indexed, 'Hash', 6, 'the buckets do not add up');
  for (let entry = owner.first(), head = entry; entry >= 0; entry = owner.next(entry)) {
    if (table.isIndexed(entry)) head = entry;
    const sound = table.find(table.keyAt(entry), used) === head && (!index || index.lastHash === index.hashAt(head));
    space.expect(sound, 'Hash', 7, 'a key is not found by its hash, or is there twice, as after it was changed in place');
  }
}
