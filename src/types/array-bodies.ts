import type { Audit } from '../memory/audit.js';
import type { Cells } from '../memory/cells.js';
import { createReferences } from '../memory/heap-cells.js';
import { Granule, type Stored } from '../memory/layout.js';
import { NULL, offsetOf, pointerAt, type Pointer } from '../memory/pointer.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import { BlockType } from './block-type.js';
import type { BlockSource, Type } from './type.js';

// The body of a `t.arrayOf` in a segment:  | length | padding to the element's alignment | slots … |
// 1. An empty array has no body: its link is null.
// 2. A body never changes. Writing the element makes a new one.

const LENGTH_BYTES = 4;

/** An array is read whole, and engines end the process rather than throw when a plain array gets much longer than this. */
export const MAX_ARRAY_LENGTH = 2 ** 26;

interface HeapBody {
  elements: readonly Stored[];
}

const BODY = /* @__PURE__ */ new BlockType('array body', 1, (): HeapBody => ({ elements: [] }));

/** Keeps the stored elements of arrays, one block for each array. It knows nothing of what the elements own. */
export class ArrayBodies {
  private readonly blocks: ReturnType<BlockSource['rebind']>;
  private readonly slotBytes: number;
  private readonly firstSlot: number;
  /** Absent on the heap, where a body holds a plain array. */
  private readonly segment: { readonly space: SegmentSpace; readonly cells: Cells } | undefined;

  constructor(owner: BlockSource, element: Type) {
    const space = owner.space as SegmentSpace;
    this.blocks = owner.rebind(BODY);
    this.slotBytes = element.size;
    this.firstSlot = element.alignment === Granule.Bytes ? Granule.Bytes : LENGTH_BYTES;
    this.segment = owner.space.kind === 'segment' ? { space, cells: space.cells(element) } : undefined;
  }

  /** A new body that holds `elements`. It may keep the array. */
  create(elements: readonly Stored[]): Pointer {
    const { length } = elements;
    if (length === 0) return NULL;
    const body = this.blocks.allocate(this.bytesFor(length));
    if (!this.segment) {
      (body as unknown as HeapBody).elements = elements;
      return body;
    }
    const { space, cells } = this.segment;
    const run = pointerAt(offsetOf(body) + this.firstSlot);
    space.setWord(offsetOf(body), length);
    for (let i = 0; i < length; i++) cells.put(run, i, elements[i]);
    return body;
  }

  /** The elements of a body, in a new array. */
  read(body: Pointer): Stored[] {
    if (!body) return [];
    if (!this.segment) return (body as unknown as HeapBody).elements.slice();
    const { cells } = this.segment;
    const run = pointerAt(offsetOf(body) + this.firstSlot);
    const length = this.lengthOf(body);
    const elements = createReferences(length);
    for (let i = 0; i < length; i++) elements[i] = cells.peek(run, i);
    return elements;
  }

  free(body: Pointer): void {
    if (!body) return;
    const bytes = this.bytesFor(this.lengthOf(body));
    if (!this.segment) (body as unknown as HeapBody).elements = [];
    this.blocks.deallocate(body, bytes);
  }

  claim(body: Pointer, audit: Audit): void {
    if (body) audit.claim(body, this.bytesFor(this.lengthOf(body)));
  }

  private bytesFor(length: number): number {
    return this.firstSlot + length * this.slotBytes;
  }

  /** In a segment, it checks that the whole body lies inside. */
  private lengthOf(body: Pointer): number {
    if (!this.segment) return (body as unknown as HeapBody).elements.length;
    const { space } = this.segment;
    space.checkRange(offsetOf(body), LENGTH_BYTES);
    const length = space.word(offsetOf(body));
    space.expect(length > 0 && length <= MAX_ARRAY_LENGTH, 'Array', 1, 'a body has an impossible length');
    space.checkRange(offsetOf(body), this.bytesFor(length));
    return length;
  }
}
