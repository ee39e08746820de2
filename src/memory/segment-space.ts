import { brokenInvariant, serialFor, type AddressSpace } from './address-space.js';
import type { Cells } from './cells.js';
import { Granule, type Layout, type NumericArray, type NumericArrayClass } from './layout.js';
import { offsetOf, type Pointer } from './pointer.js';
import { bodyBytes, bodyBytesFor, compareBody, readBytes, readText, writeBody } from './segment-bodies.js';
import { SegmentBytes } from './segment-bytes.js';
import { cellsIn } from './segment-cells.js';

/** One atomic addition serves this many serials. */
const SERIALS_PER_BATCH = 1024;

/** A pointer, seen as the byte offset that it is in a segment. */
type Address = Pointer & number;

/** The bytes of a segment, as containers see them. */
export class SegmentSpace extends SegmentBytes implements AddressSpace {
  readonly kind = 'segment';
  lastElementSerial = 0;
  /** The segment copy of each structure, by name. */
  structures: Readonly<Record<string, unknown>> = {};
  /** A stack of the containers that this thread has locked against re-entry, by the word index of their headers. */
  readonly lockedHeaders: number[] = [];
  lockDepth = 0;
  private serials = 0;
  private serialsLeft = 0;

  get inTransaction(): boolean {
    return this.services.inTransaction;
  }

  onRollback(undo: () => void): void {
    this.services.onRollback(undo);
  }

  reclaim(teardown: () => void): void {
    this.services.reclaim(teardown);
  }

  newSerial(): number {
    if (this.serialsLeft === 0) {
      this.serials = this.services.reserveSerials(SERIALS_PER_BATCH);
      this.serialsLeft = SERIALS_PER_BATCH;
    }
    return serialFor(this.serials + --this.serialsLeft);
  }

  /** As `link` and `setWord`, by the index of the word. */
  linkAt(index: number): number {
    return this.u32[index] * Granule.Bytes;
  }

  setWordAt(index: number, word: number): void {
    if (this.guard !== undefined) this.touch(index * 4, 4);
    this.i32[index] = word;
  }

  expect(holds: boolean, structure: string, invariant: number, problem: string): void {
    if (!holds) throw this.damaged(brokenInvariant(structure, invariant, problem));
  }

  expose(view: NumericArray, copyIfReadOnly = true): NumericArray {
    const { readOnly } = this.services;
    if (readOnly && copyIfReadOnly) return view.slice();
    const buffer = this.services.userBuffer;
    if (!readOnly) this.touch(view.byteOffset - this.byteOffset, view.byteLength);
    if (buffer === view.buffer) return view;
    if (view.byteOffset + view.byteLength > buffer.byteLength) throw this.damaged('a block lies outside it.');
    return new (view.constructor as NumericArrayClass)(buffer, view.byteOffset, view.length);
  }

  checkBlock(pointer: Pointer, bytes: number): void {
    this.checkRange(offsetOf(pointer), bytes);
  }

  checkFits(bytes: number): void {
    if (!(bytes <= this.size)) throw this.damaged('a container claims more elements than the segment could hold.');
  }

  reaches(pointer: Address, index: number, slotBytes: number): boolean {
    const aligned = typeof pointer === 'number' && pointer > 0 && pointer % Granule.Bytes === 0;
    return aligned && pointer + (index + 1) * slotBytes <= this.size;
  }

  cells(layout: Layout): Cells {
    return cellsIn(this, layout);
  }

  bodyBytesFor(content: string | Uint8Array): number {
    return bodyBytesFor(content);
  }

  writeBody(body: Address, bytes: number, content: string | Uint8Array): void {
    writeBody(this, body, bytes, content);
  }

  bodyBytes(body: Address): number {
    return bodyBytes(this, body);
  }

  readText(body: Address): string {
    return readText(this, body);
  }

  compareText(body: Address, text: string, from: number): number {
    return compareBody(this, body, text, from);
  }

  readBytes(body: Address): Uint8Array {
    return readBytes(this, body);
  }

  forgetBody(): void {}
}
