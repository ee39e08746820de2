import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { HeaderBytes } from '../../memory/header.js';
import { createRunNode } from '../../memory/node.js';
import type { Pointer } from '../../memory/pointer.js';
import { BlockType, NUMBER } from '../../types/block-type.js';
import { i32 } from '../../types/numbers.js';
import { EntrySlots, mapSlots } from '../keyed/entry-slots.js';
import { Blueprint } from '../plan.js';
import { probeLoops } from './hash-probe.js';
import { keyRules, type KeyRules } from './key-rules.js';

/** What the hash tables of one element type, key rules and allocator have in common. */
export class HashFamily<K = unknown, V = unknown> {
  readonly serials: Slots<number>;
  readonly indexWords: Slots<number>;
  /** It allocates the three runs as one block, by the entry. */
  readonly blocks: Allocator<unknown>;
  /** Present if keys are stored as themselves, and are equal if they are identical. */
  readonly probe: (typeof probeLoops)[number] | undefined;

  constructor(readonly entries: EntrySlots<K, V>, readonly rules: KeyRules) {
    const { keys, values } = entries;
    this.serials = keys.rebind(NUMBER);
    this.indexWords = keys.rebind(i32);
    this.probe = keys.plain && !rules.custom ? probeLoops[keys.cells.kind] : undefined;
    const description = `hash entry(${values ? `${keys.type}, ${values.type}` : keys.type})`;
    this.blocks = keys.memo(description, () => {
      const types = values ? [keys.type, NUMBER, values.type] : [keys.type, NUMBER];
      const create = (count: number): object => createRunNode(types.map((type) => type.createBlock(count) as Pointer));
      return keys.allocator.rebind(new BlockType(description, types.reduce((bytes, type) => bytes + type.size, 0), create));
    });
  }
}

export function hashBlueprint(name: string, isMap: boolean): Blueprint<HashFamily> {
  return new Blueprint(name, HeaderBytes.ToCounter, ['hash', 'equals'], (slots, options) => {
    const entries = new EntrySlots(slots, isMap);
    return new HashFamily(entries, keyRules(entries.keys, options));
  }, isMap ? mapSlots : undefined);
}
