import type { Indexed } from '../../iterators/indexed.js';
import { WalkBase } from '../../iterators/walk.js';
import type { KeySearch } from '../keyed/key-search.js';
import type { ScanCursor } from '../keyed/scan.js';
import { shifted, ShiftLog, type Shift } from './shift-log.js';

/** What cursors and iterators need of a flat container. */
export interface FlatSource<K, V, T> extends Indexed<T> {
  readonly version: number;
  readonly multi: boolean;
  readonly order: KeySearch<K>;
  shifts: ShiftLog | undefined;
  lock(): void;
  unlock(): void;
  keyAt(index: number): K;
  copyKeyAt(index: number): K;
  mappedAt(index: number): V;
  setMappedAt(index: number, value: unknown): void;
  equalRun(key: K): [first: number, count: number];
}

/**
 * A place in a flat container that outlasts changes. Every insert and erase shifts the indexes, so it keeps its key, and how
 * many equal keys stand before and after it. The caller holds the container's lock.
 */
export class FlatCursor<K, T> implements ScanCursor<K, T> {
  index = 0;
  done = false;
  private version = 0;
  private heldKey: K | undefined = undefined;
  private equalBefore = 0;
  private equalAfter = 0;
  /** Only among equal keys: the boundaries before and after the element, as they were at the shift `since`. */
  private tracked: { readonly log: ShiftLog; since: Shift; start: number; end: number } | undefined = undefined;

  constructor(private readonly source: FlatSource<K, unknown, T>, index: number) {
    this.moveTo(index);
  }

  key(): K {
    return this.source.keyAt(this.index);
  }

  element(): T {
    return this.source.loadAt(this.index);
  }

  step(reverse: boolean): void {
    const sameKey = this.version === this.source.version && (reverse ? this.equalBefore : this.equalAfter) > 0;
    if (!sameKey) return this.moveTo(this.neighbour(reverse));
    const direction = reverse ? -1 : 1;
    this.index += direction;
    this.equalBefore += direction;
    this.equalAfter -= direction;
    this.done = this.index >= this.source.size;
    this.track();
  }

  /** The index that the element after or before this one has now. */
  neighbour(reverse: boolean): number {
    const { source, equalBefore, equalAfter, tracked } = this;
    if (this.version === source.version) return this.index + (reverse ? -1 : 1);
    const [first, count] = source.equalRun(this.heldKey!);
    if (tracked && tracked.log === source.shifts && tracked.log.version === source.version) {
      tracked.start = shifted(tracked.start, tracked.since);
      tracked.end = shifted(tracked.end, tracked.since);
      tracked.since = tracked.log.last;
      return Math.min(Math.max(reverse ? tracked.start : tracked.end, first), first + count) - (reverse ? 1 : 0);
    }
    if (reverse) return first + Math.min(count, equalBefore) - 1;
    // Without a log, only the counts are left. New keys go last, and a loop that erases takes those that it has seen.
    return first + (count > equalBefore + equalAfter ? equalBefore + 1 : Math.max(count - equalAfter, 0));
  }

  private moveTo(index: number): void {
    const { source } = this;
    this.index = index;
    this.version = source.version;
    this.done = index < 0 || index >= source.size;
    this.equalBefore = this.equalAfter = 0;
    this.tracked = undefined;
    if (this.done) return;
    const key = (this.heldKey = source.copyKeyAt(index));
    const repeatsAt = (at: number): boolean => at >= 0 && at < source.size && source.order.compareKeys(source.keyAt(at), key) === 0;
    if (!source.multi || !(repeatsAt(index + 1) || repeatsAt(index - 1))) return;
    const [first, count] = source.equalRun(key);
    this.equalBefore = Math.max(index - first, 0);
    this.equalAfter = Math.max(first + count - index - 1, 0);
    this.track();
  }

  private track(): void {
    const { source, index, version } = this;
    const log = source.shifts?.version === version ? source.shifts : (source.shifts = new ShiftLog(version));
    this.tracked = { log, since: log.last, start: index, end: index + 1 };
  }
}

/** A loop over the elements that are at the indexes from `from` up to `to` when it starts, or come to stand between them. */
export class SubrangeWalk<K, T> extends WalkBase {
  private cursor: FlatCursor<K, T> | undefined = undefined;
  private final: FlatCursor<K, T> | undefined = undefined;
  private done: boolean;

  constructor(
    private readonly source: FlatSource<K, unknown, T>,
    private readonly from: number,
    private readonly to: number,
    private readonly reverse: boolean,
  ) {
    super();
    this.done = from >= to;
  }

  next(): IteratorResult<T, undefined> {
    const done = (this.done ||= !this.advance());
    return { value: done ? undefined : this.cursor!.element(), done } as IteratorResult<T, undefined>;
  }

  private advance(): boolean {
    const { source, from, to, reverse } = this;
    const { size } = source;
    source.lock();
    try {
      this.cursor?.step(reverse);
      const cursor = (this.cursor ??= new FlatCursor(source, reverse ? Math.min(to, size) - 1 : from));
      const final = (this.final ??= new FlatCursor(source, reverse ? from : Math.min(to, size) - 1));
      if (cursor.done) return false;
      return reverse ? cursor.index > final.neighbour(true) : cursor.index < final.neighbour(false);
    } finally {
      source.unlock();
    }
  }
}
