import { changesOf, patchOf } from '../../types/patch.js';
import type { EntrySlots } from './entry-slots.js';

interface Position {
  mapped: unknown;
  readonly atEnd: boolean;
}

/** The `patch` of a `TreeMap` or a `FlatMap`. */
export function patchValue<K>(map: { find(key: K): Position }, { values }: EntrySlots<K>, key: K, fields: unknown): boolean {
  const changes = changesOf(fields);
  const position = map.find(key);
  if (position.atEnd) return false;
  position.mapped = patchOf(values!.codec, changes, () => position.mapped);
  return true;
}
