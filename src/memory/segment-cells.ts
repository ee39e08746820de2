import type { Cells } from './cells.js';
import { Granule, Kind, type Layout, type Stored } from './layout.js';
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

/**
 * Records in a segment. The stored form of one is an array of those of its fields. The engine cannot inline a call that
 * meets every class of cells, so the commonest kinds of field are read and written in line.
 */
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
      const at = address + offset;
      switch (kind) {
        case Kind.Link: record[i] = space.link(at); break;
        case Kind.F64: record[i] = space.f64[at / 8]; break;
        case Kind.U32: record[i] = space.u32[at / 4]; break;
        case Kind.U8: record[i] = space.u8[at]; break;
        default: record[i] = cells.peek(pointerAt(at), 0);
      }
    }
    return record;
  }

  /** A field that the record lacks stays as it was: the value of an absent optional, or a field that a patch does not name. */
  put(run: Pointer, index: number, record: Stored[]): void {
    const { fields, space } = this;
    const address = offsetOf(run) + index * this.size;
    const whole = record.length === fields.length && !record.includes(undefined);
    // One record in the journal is cheaper than one for each field.
    if (whole) space.touch(address, this.size);
    for (let i = 0; i < record.length; i++) {
      const { offset, kind, cells } = fields[i];
      const at = address + offset;
      const stored = record[i] as number | undefined;
      if (stored === undefined) continue;
      switch (whole ? kind : Kind.Record) {
        case Kind.Link: space.u32[at / 4] = stored / Granule.Bytes; break;
        case Kind.F64: space.f64[at / 8] = stored; break;
        case Kind.U32: space.u32[at / 4] = stored; break;
        case Kind.U8: space.u8[at] = stored; break;
        default: cells.put(pointerAt(at), 0, stored);
      }
    }
  }
}

export function cellsIn(space: SegmentBytes, layout: Layout): Cells {
  if (layout.kind < Kind.Reference) return new NumericCells(space, layout);
  return layout.kind === Kind.Link ? new LinkCells(space, layout) : new RecordCells(space, layout);
}
