import type { Slots } from '../../allocators/slots.js';
import { show } from '../../checks.js';
import { Kind } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import { orderFor } from '../../types/null-order.js';
import { cannotOrder, checkOrder, directionOf, type Comparator } from '../../types/order.js';
import { searchLoops } from '../../types/search-loops.js';

/** The order of a container's keys, and what `searchRun` needs to pick the fastest way that the key type and the comparator allow. */
export class KeySearch<K = unknown> {
  readonly compare: Comparator<unknown>;
  /** What to call in the place of `compare`: the same, extended to null if it is built in and keys may be null. */
  readonly ordering: Comparator<unknown>;
  /** 1 or -1 under the built-in orders, else 0. */
  readonly direction: number;
  /** Whether the keys are strings under a built-in order. */
  readonly text: boolean;
  /** Whether they are numbers, and no bigints, under a built-in order. */
  private readonly numbers: boolean;
  /** Present if the keys are numeric and under a built-in order. */
  readonly loops: (typeof searchLoops)[number] | undefined;
  /** A key of the one kind that numeric or string keys can be compared with; `undefined` for other keys. */
  private readonly sample: unknown;

  /** @param allStrings - Whether the caller sees to it that keys of `t.any` are all strings. */
  constructor(readonly keys: Slots<K>, compare: Comparator<K>, allStrings = false) {
    const { kind } = keys.cells;
    this.compare = compare as Comparator<unknown>;
    this.direction = directionOf(compare);
    this.ordering = orderFor(keys.type, this.compare);
    this.text = this.direction !== 0 && (allStrings || keys.type.text);
    this.loops = this.direction !== 0 && keys.plain && kind < Kind.Reference ? searchLoops[kind] : undefined;
    this.sample = this.text ? '' : !this.loops ? undefined : kind === Kind.I64 || kind === Kind.U64 ? 0n : 0;
    this.numbers = this.sample === 0;
  }

  /** Refuses a key that a built-in order cannot place. Call it before `searchRun`, even if there is nothing to search. */
  check(key: K): void {
    const fits = this.numbers === true ? typeof key === 'number' && key === key : this.text === true && typeof key === 'string';
    if (!fits) this.checkOther(key);
  }

  private checkOther(key: K): void {
    outOfLine(this);
    const { sample } = this;
    if (sample === undefined) {
      if (this.direction !== 0) this.ordering(key, key);
    } else if (typeof key !== 'bigint' || typeof sample !== 'bigint') {
      throw misfit(key, sample);
    }
  }

  /** Orders two keys, and checks what the comparator returns. */
  compareKeys(a: K, b: K): number {
    return this.direction !== 0 ? this.ordering(a, b) : checkOrder(this.compare(a, b));
  }

  /** Orders two stored keys for `validate()`. Keys that a built-in order refuses, as damage can make them, give NaN. */
  auditPair(a: K, b: K): number {
    try {
      return this.compareKeys(a, b);
    } catch (error) {
      if (this.direction === 0) throw error;
      return NaN;
    }
  }

  /** Orders the key in a slot against `key`. */
  compareAt(run: Pointer, index: number, key: K): number {
    const { keys } = this;
    if (this.text && !keys.plain) return this.direction * keys.space.compareText(keys.peek(run, index) as Pointer, key as string, 0);
    const stored = keys.load(run, index);
    try {
      return this.compareKeys(stored, key);
    } catch (error) {
      const damaged = keys.space.kind === 'segment' && this.direction !== 0 && this.auditPair(stored, stored) !== 0;
      throw damaged ? keys.space.damaged('a stored key has no place in its order.') : error;
    }
  }
}

/** The error for a key that is not of the kind of `sample`. */
function misfit(key: unknown, sample: unknown): TypeError {
  return cannotOrder(`${show(key)} among ${typeof sample}s`);
}
