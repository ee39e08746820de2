import type { Cells } from './cells.js';
import { Kind, type Field, type Layout, type Stored } from './layout.js';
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

/** Links and records in a segment. A record is stored as an array of its fields. */
class EncodedCells implements Cells {
  readonly kind: Kind;
  private readonly size: number;
  private readonly fields: readonly Field[];
  private readonly fieldCells: readonly Cells[];

  constructor(private readonly space: SegmentBytes, layout: Layout) {
    this.kind = layout.kind;
    this.size = layout.size;
    this.fields = layout.fields ?? [];
    this.fieldCells = this.fields.map((field) => cellsIn(space, field.layout));
  }

  peek(run: Pointer, index: number): Stored {
    const address = offsetOf(run) + index * this.size;
    return this.kind === Kind.Link ? this.space.link(address) : this.peekRecord(address);
  }

  put(run: Pointer, index: number, stored: Stored): void {
    const address = offsetOf(run) + index * this.size;
    if (this.kind === Kind.Link) this.space.setLink(address, stored as number);
    else this.putRecord(address, stored as Stored[]);
  }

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

  private peekRecord(address: number): Stored[] {
    const { fields, fieldCells } = this;
    const record = new Array<Stored>(fields.length);
    for (let i = 0; i < fields.length; i++) record[i] = fieldCells[i].peek(pointerAt(address + fields[i].offset), 0);
    return record;
  }

  /** A field that the record lacks stays as it was: the value of an absent optional, or a field that a patch does not name. */
  private putRecord(address: number, record: Stored[]): void {
    const { fields, fieldCells } = this;
    for (let i = 0; i < record.length; i++) {
      if (record[i] !== undefined) fieldCells[i].put(pointerAt(address + fields[i].offset), 0, record[i]);
    }
  }
}

export function cellsIn(space: SegmentBytes, layout: Layout): Cells {
  return layout.kind < Kind.Reference ? new NumericCells(space, layout) : new EncodedCells(space, layout);
}
