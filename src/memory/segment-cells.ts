import type { Cells } from './cells.js';
import { Kind, type Layout, type Stored } from './layout.js';
import { numericLoops, readNumber, writeNumber } from './numeric-access.js';
import { offsetOf, pointerAt, type Pointer } from './pointer.js';
import type { SegmentBytes } from './segment-bytes.js';

/** Numbers in a segment: a run is a stretch of the view that spans the whole segment. */
class NumericCells implements Cells {
  readonly kind: Kind;
  private readonly size: number;
  private readonly perByte: number;
  readonly #view: Stored[];

  constructor(private readonly space: SegmentBytes, layout: Layout) {
    this.kind = layout.kind === Kind.Number ? Kind.F64 : layout.kind;
    this.size = layout.size;
    this.perByte = 1 / layout.size;
    this.#view = space.view(layout.array!) as unknown as Stored[];
  }

  peek(run: Pointer, index: number): Stored {
    return readNumber(this.kind, this.#view, this.start(run) + index);
  }

  put(run: Pointer, index: number, stored: Stored): void {
    if (this.space.guard !== undefined) this.touch(run, index, 1);
    writeNumber(this.kind, this.#view, this.start(run) + index, stored);
  }

  move(from: Pointer, fromIndex: number, to: Pointer, toIndex: number, count: number): void {
    if (this.space.guard !== undefined) this.touch(to, toIndex, count);
    numericLoops[this.kind].move(this.#view, this.start(from) + fromIndex, this.#view, this.start(to) + toIndex, count);
  }

  array(): Stored[] {
    return this.#view;
  }

  start(run: Pointer): number {
    // A shift would be wrong beyond 4 GiB, and a division is slow. Without `trunc` the engine takes every index for a fraction.
    return Math.trunc(offsetOf(run) * this.perByte);
  }

  touch(run: Pointer, index: number, count: number): void {
    this.space.touch(offsetOf(run) + index * this.size, count * this.size);
  }
}

/** Slots in a segment that no typed array holds. */
abstract class EncodedCells implements Cells {
  readonly kind: Kind;
  protected readonly size: number;

  constructor(protected readonly space: SegmentBytes, layout: Layout) {
    this.kind = layout.kind;
    this.size = layout.size;
  }

  abstract peek(run: Pointer, index: number): Stored;
  abstract put(run: Pointer, index: number, stored: Stored): void;

  move(from: Pointer, fromIndex: number, to: Pointer, toIndex: number, count: number): void {
    const { size } = this;
    this.space.moveBytes(offsetOf(from) + fromIndex * size, offsetOf(to) + toIndex * size, count * size);
  }

  array(): never {
    throw new TypeError('Links and records in a segment are not held in an array.');
  }

  start(): never {
    return this.array();
  }

  touch(run: Pointer, index: number, count: number): void {
    this.space.touch(offsetOf(run) + index * this.size, count * this.size);
  }
}

class LinkCells extends EncodedCells {
  peek(run: Pointer, index: number): Stored {
    return this.space.link(offsetOf(run) + index * 4);
  }

  put(run: Pointer, index: number, stored: Stored): void {
    this.space.setLink(offsetOf(run) + index * 4, stored as number);
  }
}

/** A field of a record, with all that reading it needs in one object of one shape. */
interface FieldCells {
  readonly offset: number;
  readonly kind: Kind;
  readonly cells: Cells;
}

/** Records in a segment. The stored form of one is an array of those of its fields. */
class RecordCells extends EncodedCells {
  private readonly fields: readonly FieldCells[];

  constructor(space: SegmentBytes, layout: Layout) {
    super(space, layout);
    this.fields = (layout.fields ?? []).map(({ offset, layout: field }) => ({ offset, kind: field.kind, cells: cellsIn(space, field) }));
  }

  peek(run: Pointer, index: number): Stored {
    const { fields, space } = this;
    const address = offsetOf(run) + index * this.size;
    const record = new Array<Stored>(fields.length);
    for (let i = 0; i < fields.length; i++) {
      const { offset, kind, cells } = fields[i];
      // Most fields are links, and the engine cannot inline a call that meets every class of cells.
      record[i] = kind === Kind.Link ? space.link(address + offset) : cells.peek(pointerAt(address + offset), 0);
    }
    return record;
  }

  /** A field that the record lacks stays as it was: the value of an absent optional, or a field that a patch does not name. */
  put(run: Pointer, index: number, record: Stored[]): void {
    const { fields } = this;
    const address = offsetOf(run) + index * this.size;
    for (let i = 0; i < record.length; i++) {
      if (record[i] !== undefined) fields[i].cells.put(pointerAt(address + fields[i].offset), 0, record[i]);
    }
  }
}

export function cellsIn(space: SegmentBytes, layout: Layout): Cells {
  if (layout.kind < Kind.Reference) return new NumericCells(space, layout);
  return layout.kind === Kind.Link ? new LinkCells(space, layout) : new RecordCells(space, layout);
}
