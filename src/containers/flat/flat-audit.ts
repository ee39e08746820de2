import type { AddressSpace } from '../../memory/address-space.js';
import type { Audit } from '../../memory/audit.js';
import type { Pointer } from '../../memory/pointer.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import type { KeySearch } from '../keyed/key-search.js';

/** The state of a flat container. sorted-array.ts has the invariants that these checks cite. */
interface FlatState<K> {
  readonly space: AddressSpace;
  readonly entrySlots: EntrySlots<K>;
  readonly order: KeySearch<K>;
  readonly multi: boolean;
  readonly length: number;
  readonly capacity: number;
  readonly keys: Pointer;
  readonly values: Pointer;
  keyAt(index: number): K;
}

export function checkFlatHeader<K>(array: FlatState<K>): void {
  const { space, keys, values, length, capacity, entrySlots } = array;
  space.expect(length >= 0 && length <= capacity, 'Flat', 1, 'the size exceeds the capacity');
  const matches = !keys === (capacity === 0) && !values === !(entrySlots.values && keys);
  space.expect(matches, 'Flat', 2, 'the storage does not match the capacity');
  if (keys) space.checkBlock(keys, capacity * entrySlots.keys.type.size);
  if (values) space.checkBlock(values, capacity * entrySlots.values!.type.size);
}

/** It checks the structure first and the order after, so that a bad comparator is told apart from damage. */
export function auditFlat<K>(array: FlatState<K>, audit: Audit): void {
  const { order, length, capacity, entrySlots: { keys, values } } = array;
  if (array.keys) audit.claim(array.keys, capacity * keys.type.size);
  if (array.values) audit.claim(array.values, capacity * values!.type.size);
  keys.audit(array.keys, 0, length, audit);
  values?.audit(array.values, 0, length, audit);
  if (order.direction === 0 && !audit.hasComparators) return;
  // A built-in order must be able to place even a lone key.
  if (length === 1 && order.direction !== 0) {
    array.space.expect(order.auditPair(array.keyAt(0), array.keyAt(0)) === 0, 'Flat', 3, 'a key has no place in the order');
  }
  for (let i = 1; i < length; i++) {
    const result = order.auditPair(array.keyAt(i - 1), array.keyAt(i));
    const sorted = result < 0 || (result === 0 && array.multi);
    array.space.expect(sorted, 'Flat', 3, 'the keys are out of order, as after a key was changed in place');
  }
}
