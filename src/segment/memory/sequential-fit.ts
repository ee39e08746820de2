import { Granule } from '../../memory/layout.js';
import { At } from '../header.js';
import { BlockHeap } from './block-heap.js';

// Sequential fit. The table:  | head of the only list | 0 |
// 1. The list is in the order of addresses.
const enum Table {
  Head = At.Table / 4,
}

/** Takes the lowest block that fits, which keeps the end of the segment free. Each step is linear in the free blocks. */
export class SequentialFit extends BlockHeap {
  readonly lists = 1;
  protected readonly tableBytes = SequentialFit.tableBytes();

  static tableBytes(): number {
    return Granule.Bytes;
  }

  listFor(): number {
    return 0;
  }

  protected headWord(): number {
    return Table.Head;
  }

  checkTable(): void {
    for (let prev = 0, block = this.firstOn(0); block !== 0; prev = block, block = this.nextOn(block)) {
      this.space.expect(prev < block, 'Sequential fit', 1, 'the free blocks are out of order');
    }
  }

  protected find(size: number): number {
    return size < this.end ? this.scan(size, 1) : 0;
  }

  protected insert(block: number): void {
    let prev = 0;
    let next = this.firstOn(0);
    for (; next !== 0 && next < block; next = this.nextOn(next)) prev = next;
    this.link(block, prev, next, Table.Head);
  }

  protected remove(block: number): void {
    this.unlink(block, Table.Head);
  }
}
