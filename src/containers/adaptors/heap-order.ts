import type { Audit } from '../../memory/audit.js';
import { orderFor } from '../../types/null-order.js';
import { checkOrder, comparatorOr, descending, directionOf, probeComparator, type Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';

/** The comparator of a heap, and the checks that go with it. */
export class HeapOrder<T> {
  readonly compare: Comparator<T>;
  /** What to call in the place of `compare`: see `orderFor`. */
  readonly ordering: Comparator<T>;
  /** 1 or -1 under the built-in orders, else 0. */
  readonly direction: number;

  /** @param compare - The option, unchecked. */
  constructor(type: Type, compare: unknown) {
    this.compare = comparatorOr(compare as Comparator<T> | undefined, descending);
    this.direction = directionOf(this.compare);
    this.ordering = orderFor(type, this.compare);
  }

  /** Refuses a value that has no place in the order. One that is `alone` will meet no other to show that. */
  admit(value: T, alone: boolean): void {
    if (this.direction !== 0) this.ordering(value, value);
    else if (alone) probeComparator(this.compare, value);
  }

  /** Checks invariant 1 of the container `name`: that no value comes before its parent. */
  audit(audit: Audit, name: string, length: number, valueAt: (index: number) => T): void {
    const builtIn = this.direction !== 0;
    if (!builtIn && !audit.hasComparators) return;
    // Under a built-in order the top is compared with itself, which finds a lone NaN.
    for (let child = builtIn ? 0 : 1; child < length; child++) {
      const sound = this.inOrder(valueAt(child && (child - 1) >>> 1), valueAt(child));
      audit.space.expect(sound, name, 1, 'an element comes before its parent');
    }
  }

  private inOrder(parent: T, child: T): boolean {
    try {
      return checkOrder(this.ordering(parent, child)) <= 0;
    } catch (error) {
      // Only damage gives a built-in order a value that it refuses.
      if (this.direction === 0) throw error;
      return false;
    }
  }
}
