import { Granule } from '../../memory/layout.js';
import { offsetOf, pointerAt } from '../../memory/pointer.js';
import { Root } from '../../memory/segment-bytes.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import type { Allocator } from '../allocator.js';
import { BlockPool, State } from './block-pool.js';
import { Limit, nodesIn } from './block-shape.js';
import { AlignedBlockType } from './node-pool.js';

// A segment has one table of plain pools and one of adaptive pools, each behind a root, while they are in use.
// A table:   | first record | users | version | 0 |
// A record:  | next record | node bytes | span | most empty blocks | state: see block-pool.ts |
// 1. The records are in rising order of their node bytes, which are a multiple of 8 up to 4,096. So a walk ends.
// 2. A span is a power of two that holds at least one node.
// 3. The version is a serial that changes whenever a record comes or goes, so a thread can remember where one is.
// 4. The count of users is not negative.
const enum TableOffset {
  First = 0,
  Users = 4,
  Version = 8,
}

const enum RecordOffset {
  Next = 0,
  NodeBytes = 4,
  Span = 8,
  MaxFreeBlocks = 12,
  State = 16,
}

export const enum Bytes {
  Table = 16,
  Record = RecordOffset.State + State.Words * 4,
}

const BOOKKEEPING = /* @__PURE__ */ new AlignedBlockType('pool table', 1, Granule.Bytes);

/** The table of a segment's shared pools of one kind. Whoever changes it is inside an atomic section. */
export class PoolTable {
  readonly space: SegmentSpace;
  private readonly general: Allocator<unknown>;
  private readonly root: number;

  constructor(general: Allocator<unknown>, private readonly adaptive: boolean) {
    this.space = general.space as SegmentSpace;
    this.general = general.rebind(BOOKKEEPING);
    this.root = this.space.services.rootAddress(adaptive ? Root.AdaptivePools : Root.Pools);
  }

  /** Where the table is, or 0 if there is none. */
  get address(): number {
    const table = this.space.link(this.root);
    if (table !== 0) this.space.checkRange(table, Bytes.Table);
    return table;
  }

  get version(): number {
    return this.field(TableOffset.Version);
  }

  get users(): number {
    return this.field(TableOffset.Users);
  }

  set users(users: number) {
    this.space.setWord((this.address || this.create()) + TableOffset.Users, users);
  }

  checkUsers(): void {
    this.space.expect(this.users >= 0, 'Pool table', 4, 'the count of users is negative');
  }

  /** The address of each record. */
  records(): number[] {
    const { space, address } = this;
    const records: number[] = [];
    let smaller = 0;
    for (let record = address && space.link(address + TableOffset.First); record !== 0; record = space.link(record + RecordOffset.Next)) {
      space.checkRange(record, Bytes.Record);
      const nodeBytes = this.nodeBytesOf(record);
      const inOrder = nodeBytes > smaller && nodeBytes <= (Limit.NodeBytes as number) && nodeBytes % Granule.Bytes === 0;
      space.expect(inOrder, 'Pool table', 1, 'the sizes of the nodes are out of order');
      smaller = nodeBytes;
      records.push(record);
    }
    return records;
  }

  nodeBytesOf(record: number): number {
    return this.space.word(record + RecordOffset.NodeBytes);
  }

  /** The most empty blocks that a pool is to keep just now. */
  maxFreeBlocksOf(record: number): number {
    return this.users > 0 ? this.space.u32[(record + RecordOffset.MaxFreeBlocks) / 4] : 0;
  }

  /** The record for a size, or 0. */
  find(nodeBytes: number): number {
    return this.records().find((record) => this.nodeBytesOf(record) === nodeBytes) ?? 0;
  }

  /** The pool never drops a block by itself, since its limit depends on the users. */
  open(record: number): BlockPool {
    const { space, adaptive } = this;
    const nodeBytes = this.nodeBytesOf(record);
    const span = space.word(record + RecordOffset.Span);
    const sound = span >= (Limit.LeastSpan as number) && (span & (span - 1)) === 0 && span <= (Limit.MostSpan as number);
    space.expect(sound && nodesIn(span, nodeBytes) > 0, 'Pool table', 2, 'a pool has an impossible span');
    return new BlockPool(this.general, { nodeBytes, span, adaptive, maxFreeBlocks: Infinity }, record + RecordOffset.State);
  }

  /** Adds a pool without blocks. If it throws, `prune` clears up. */
  add(nodeBytes: number, span: number, maxFreeBlocks: number): void {
    const { space } = this;
    const table = this.address || this.create();
    const before = this.records().filter((other) => this.nodeBytesOf(other) < nodeBytes).pop() ?? table;
    const record = this.allocate(Bytes.Record);
    space.setWord(record + RecordOffset.NodeBytes, nodeBytes);
    space.setWord(record + RecordOffset.Span, span);
    space.setWord(record + RecordOffset.MaxFreeBlocks, Math.min(maxFreeBlocks, 2 ** 32 - 1));
    // A table and a record both start with the link to the next record.
    space.setLink(record, space.link(before));
    space.setLink(before, record);
    space.setWord(table + TableOffset.Version, space.newSerial());
  }

  /** Frees the record for a size if its pool has no blocks, and then the table if it has no records and no users. */
  prune(nodeBytes = 0): void {
    const { space, address: table } = this;
    if (table === 0) return;
    const records = this.records();
    const index = records.findIndex((record) => this.nodeBytesOf(record) === nodeBytes);
    if (index >= 0 && !this.open(records[index]).hasBlocks) {
      space.setLink(records[index - 1] ?? table, records[index + 1] ?? 0);
      space.setWord(table + TableOffset.Version, space.newSerial());
      this.general.deallocate(pointerAt(records[index]), Bytes.Record);
    }
    if (space.link(table + TableOffset.First) !== 0 || this.users > 0) return;
    space.setLink(this.root, 0);
    this.general.deallocate(pointerAt(table), Bytes.Table);
  }

  private field(offset: TableOffset): number {
    const { address } = this;
    return address && this.space.word(address + offset);
  }

  private create(): number {
    const table = this.allocate(Bytes.Table);
    this.space.setLink(this.root, table);
    return table;
  }

  private allocate(bytes: number): number {
    const address = offsetOf(this.general.allocate(bytes));
    this.space.fillBytes(address, bytes, 0);
    return address;
  }
}
