import { checkIdle, copy, inlineIfPlain, pack, peek, put, release, vacate } from '#storage';
import { figure } from '../../checks.js';
import type { Audit } from '../../memory/audit.js';
import type { Stored } from '../../memory/layout.js';
import type { RawOptions } from '../../storage/config.js';
import { Ring } from '../deque/ring.js';
import { checkCapacity } from './capacity.js';

// A ring buffer is a deque, with the header and the invariants of ring.ts, whose chunks are so large that it has only one.
// So a push to a full buffer allocates no storage.
// 1. It has no map.
// 2. The length is at most the limit, which is a part of its type and is not in the header.

/** The structure of a `RingBuffer`. */
export class BoundedRing<T = unknown> extends Ring<T> {
  /** The `capacity` option. The inherited field of that name counts the slots that it has so far. */
  limit = 0;

  override getOptions(): RawOptions {
    return { capacity: this.limit };
  }

  override setOptions({ capacity }: RawOptions): void {
    this.limit = checkCapacity(capacity);
  }

  override maxSize(): number {
    return Math.min(this.limit, super.maxSize());
  }

  override checkRoom(count: number): void {
    if (this.length + count <= this.limit) return super.checkRoom(count);
    throw new RangeError(`${figure(this.length + count)} elements do not fit a RingBuffer with a capacity of ${figure(this.limit)}.`);
  }

  override pushBack(value: unknown): T | undefined {
    inlineIfPlain(this);
    checkIdle(this);
    const { length } = this;
    if (length < this.limit) return void super.pushBack(value);
    const { head } = this;
    const dropped = this.replace(head, head + length, value);
    this.head = (head + 1) | 0;
    return dropped;
  }

  override pushFront(value: unknown): T | undefined {
    inlineIfPlain(this);
    checkIdle(this);
    const { length } = this;
    if (length < this.limit) return void super.pushFront(value);
    const head = (this.head - 1) | 0;
    const dropped = this.replace(head + length, head, value);
    this.head = head;
    return dropped;
  }

  /** It refuses what does not fit, since a load or an assignment must lose nothing. */
  override addAll(items: Iterable<unknown>): void {
    for (const item of items) {
      this.checkRoom(1);
      this.pushBack(item);
    }
  }

  /** Adds packed elements at one end, and drops what no longer fits at the other. If it throws, it took none. */
  pushPacked(packed: readonly Stored[], atFront: boolean): void {
    const { slots, length, limit, config: { shared: chunks } } = this;
    const count = Math.min(packed.length, limit);
    const dropped = Math.max(0, length + count - limit);
    super.checkRoom(count - dropped);
    chunks.reserve(this, 0, count - dropped);
    const first = atFront ? 0 : packed.length - count;
    slots.releaseAll(atFront ? packed.slice(count) : packed.slice(0, first));
    for (let i = 0; i < dropped; i++) release(slots, this.peekAt(atFront ? length - 1 - i : i));
    chunks.trim(this, atFront ? 0 : dropped, atFront ? dropped : 0);
    if (atFront) this.head = (this.head - count) | 0;
    this.length += count;
    for (let i = 0; i < count; i++) this.storeAt(atFront ? i : length - dropped + i, packed[first + i]);
  }

  override checkHeader(): void {
    this.space.expect(!this.map, 'RingBuffer', 1, 'it has a map of chunks');
    super.checkHeader();
  }

  protected override auditBlocks(audit: Audit): void {
    this.space.expect(this.length <= this.limit, 'RingBuffer', 2, 'the size exceeds the capacity');
    super.auditBlocks(audit);
  }

  /** Removes the element at the position `from` and returns it, and puts `value` at `to`, which may share its slot. */
  private replace(from: number, to: number, value: unknown): T {
    const stored = pack(this, this.slots, value);
    const { run } = this;
    const mask = this.capacity - 1;
    const old = peek(this.slots, run, from & mask);
    const dropped = copy(this.slots, old);
    vacate(this.slots, run, from & mask);
    put(this.slots, run, to & mask, stored);
    release(this.slots, old);
    return dropped;
  }
}
