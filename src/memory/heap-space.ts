import { StowageError } from '../errors.js';
import { brokenInvariant, serialFor, type AddressSpace } from './address-space.js';
import type { Cells } from './cells.js';
import { compareText } from './compare-text.js';
import { HeapCells } from './heap-cells.js';
import { Kind, type Layout, type NumericArray, type Stored } from './layout.js';
import type { Pointer } from './pointer.js';

/** A string or byte body on the heap. Strings are immutable, so the body holds the string itself. */
export interface HeapBody {
  content: string | Uint8Array;
}

/** A pointer, seen as the object that it is on the heap. */
type Block<Shape> = Pointer & Shape;

class HeapSpace implements AddressSpace {
  readonly kind = 'heap';
  readonly inTransaction = false;
  lastElementSerial = 0;
  private serials = 0;

  onRollback(): void {}

  reclaim(teardown: () => void): void {
    teardown();
  }

  newSerial(): number {
    return serialFor((this.serials = (this.serials + 1) & 0x3fffffff));
  }

  damaged(problem: string): StowageError {
    return new StowageError(problem);
  }

  expect(holds: boolean, structure: string, invariant: number, problem: string): void {
    if (!holds) throw this.damaged(brokenInvariant(structure, invariant, problem));
  }

  expose(view: NumericArray): NumericArray {
    return view;
  }

  checkBlock(): void {}

  checkFits(): void {}

  reaches(pointer: Block<Stored[]>, index: number): boolean {
    return index < pointer?.length;
  }

  cells(layout: Layout): Cells {
    return new HeapCells(Math.min(layout.kind, Kind.Reference));
  }

  bodyBytesFor(content: string | Uint8Array): number {
    return typeof content === 'string' ? content.length * 2 : content.length;
  }

  writeBody(body: Block<HeapBody>, _bytes: number, content: string | Uint8Array): void {
    body.content = typeof content === 'string' ? content : new Uint8Array(content);
  }

  bodyBytes(body: Block<HeapBody>): number {
    return this.bodyBytesFor(body.content);
  }

  readText(body: Block<HeapBody>): string {
    return body.content as string;
  }

  compareText(body: Block<HeapBody>, text: string, from: number): number {
    return compareText(body.content as string, text, from);
  }

  readBytes(body: Block<HeapBody>): Uint8Array {
    return body.content.slice() as Uint8Array;
  }

  forgetBody(body: Block<HeapBody>): void {
    body.content = '';
  }
}

/** The JavaScript heap of this thread. */
export const heap: AddressSpace = /* @__PURE__ */ new HeapSpace();
