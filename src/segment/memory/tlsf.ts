import { alignUp, Granule, lowestBit } from '../../memory/layout.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { At } from '../header.js';
import { BlockHeap } from './block-heap.js';

// Two-level segregated fit. Each power of two of sizes is a row of 16 lists; below 32 granules each size has a list.
// The table:  | row bits | row 0: list bits, 16 heads | row 1 | … |    with enough rows for the segment's maxSize.
// 1. A list's bit is set exactly if the list has a block, and a row's bit exactly if one of its lists has.
const enum Row {
  ListsLog2 = 4,
  Lists = 16,
  /** Its list bits, then its heads. */
  Words = 17,
}

const enum Table {
  RowBits = At.Table / 4,
  Rows = RowBits + 1,
}

function listFor(size: number): number {
  if (size < Row.Lists) return size;
  const shift = 31 - Row.ListsLog2 - Math.clz32(size);
  return (shift << Row.ListsLog2) + (size >>> shift);
}

function rowsFor(maxSize: number): number {
  return (listFor(Math.floor(maxSize / Granule.Bytes) - 1) >> Row.ListsLog2) + 1;
}

function bitsWord(row: number): number {
  return Table.Rows + row * Row.Words;
}

function headWord(list: number): number {
  return Table.Rows + 1 + list + (list >> Row.ListsLog2);
}

/** Finds a block in constant time, unless the only ones that fit are in the request's own size class. */
export class Tlsf extends BlockHeap {
  readonly lists: number;
  protected readonly tableBytes: number;

  constructor(space: SegmentSpace) {
    super(space);
    const maxSize = space.f64[At.MaxSize / 8];
    this.lists = rowsFor(maxSize) * Row.Lists;
    this.tableBytes = Tlsf.tableBytes(maxSize);
  }

  static tableBytes(maxSize: number): number {
    return alignUp((1 + rowsFor(maxSize) * Row.Words) * 4, Granule.Bytes);
  }

  listFor(size: number): number {
    return listFor(size);
  }

  protected headWord(list: number): number {
    return headWord(list);
  }

  checkTable(): void {
    let rowBits = 0;
    for (let row = 0; row < this.lists / Row.Lists; row++) {
      let bits = 0;
      for (let column = 0; column < Row.Lists; column++) if (this.headOf(row * Row.Lists + column) !== 0) bits |= 1 << column;
      this.space.expect(this.i32[bitsWord(row)] === bits, 'TLSF', 1, `the bits of row ${row} do not match its lists`);
      if (bits !== 0) rowBits |= 1 << row;
    }
    this.space.expect(this.i32[Table.RowBits] === rowBits, 'TLSF', 1, 'the row bits do not match the rows');
  }

  protected find(size: number): number {
    const { i32, end } = this;
    if (!(size < end)) return 0;
    const list = listFor(size);
    // Trying the request's own class first reuses holes of the same size, and leaves larger blocks whole.
    const head = this.headOf(list);
    if (head !== 0 && head < end && this.sizeOf(head) >= size) return head;
    let row = list >> Row.ListsLog2;
    let bits = i32[bitsWord(row)] & (-2 << (list & (Row.Lists - 1)));
    if (bits === 0) {
      const rows = i32[Table.RowBits] & (-2 << row);
      if (rows === 0) return this.scan(size, 1);
      row = lowestBit(rows);
      bits = i32[bitsWord(row)];
    }
    return this.headOf((row << Row.ListsLog2) + lowestBit(bits));
  }

  protected insert(block: number, size: number): void {
    const list = listFor(size);
    const next = this.headOf(list);
    this.link(block, 0, next, headWord(list));
    if (next === 0) this.toggle(list);
  }

  protected remove(block: number, size: number): void {
    const list = listFor(size);
    if (this.unlink(block, headWord(list))) this.toggle(list);
  }

  /** Records that a list has gained its first block or lost its last. */
  private toggle(list: number): void {
    const row = list >> Row.ListsLog2;
    const before = this.i32[bitsWord(row)];
    const after = before ^ (1 << (list & (Row.Lists - 1)));
    this.setWord(bitsWord(row), after);
    if (before === 0 || after === 0) this.setWord(Table.RowBits, this.i32[Table.RowBits] ^ (1 << row));
  }
}
