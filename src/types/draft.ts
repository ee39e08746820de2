import type { Cells } from '../memory/cells.js';
import type { Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import { StructPatch } from './patch.js';
import type { Codec, Draft } from './type.js';

/** A draft that keeps nothing of the old element. */
class PackedDraft implements Draft {
  constructor(private readonly codec: Codec<unknown>, private readonly stored: Stored) {}

  settle(): Stored {
    return this.stored;
  }

  releaseOld(old: Stored): void {
    this.codec.release(old);
  }

  discard(): void {
    this.codec.release(this.stored);
  }
}

/** The draft of a value or a {@link StructPatch}. If it throws, it has kept nothing. */
export function draftOf(codec: Codec<unknown>, value: unknown): Draft {
  if (value instanceof StructPatch) return codec.draftPatch!(value.changes);
  return codec.draft?.(value) ?? new PackedDraft(codec, codec.pack(value));
}

/** Overwrites the element in a slot. If it throws, the draft is discarded and the slot is as it was. */
export function writeDraft(draft: Draft, cells: Pick<Cells, 'peek' | 'put'>, run: Pointer, index: number): void {
  let old: Stored;
  try {
    old = cells.peek(run, index);
    cells.put(run, index, draft.settle(old));
  } catch (error) {
    draft.discard();
    throw error;
  }
  draft.releaseOld(old);
}

/** The draft of a container that is given as a live handle: it stays if the slot holds that very container, and is copied otherwise. */
export class HandleDraft implements Draft {
  private copy: Stored = undefined;

  /** @param isHandleOn - Whether the handle is a live one on the container that `stored` links to. */
  constructor(
    private readonly codec: Codec<unknown>,
    private readonly handle: unknown,
    private readonly isHandleOn: (stored: Stored) => boolean,
  ) {}

  settle(old: Stored): Stored {
    return old !== undefined && this.isHandleOn(old) ? old : (this.copy = this.codec.pack(this.handle));
  }

  releaseOld(old: Stored): void {
    if (this.copy !== undefined) this.codec.release(old);
  }

  discard(): void {
    if (this.copy !== undefined) this.codec.release(this.copy);
  }
}

/** What a draft needs to know of an element that has parts: the fields of a record, or the elements of an array. */
export interface Composite {
  /** The codec of a part. */
  codecAt(index: number): Codec<unknown>;
  /** The parts of a stored element. */
  partsOf(stored: Stored): readonly Stored[];
  /** A stored element of these parts. It may allocate, and may keep the array. */
  assemble(parts: Stored[]): Stored;
  /** Frees what `assemble` allocated, and leaves the parts alone. */
  disassemble(stored: Stored): void;
  /** Adds to the message of an error which part caused it. */
  explain(error: unknown, index: number): void;
}

/** A draft for each part. A part meets the old part at the same index. */
export class CompositeDraft implements Draft {
  private readonly drafts: Draft[] = [];
  private assembled: Stored = undefined;

  /** @param draftAt - Makes the draft of a part. If it throws, nothing is kept. */
  constructor(private readonly composite: Composite, count: number, draftAt: (index: number) => Draft) {
    try {
      for (let i = 0; i < count; i++) this.drafts.push(draftAt(i));
    } catch (error) {
      this.discard();
      composite.explain(error, this.drafts.length);
      throw error;
    }
  }

  settle(old: Stored): Stored {
    const oldParts = old === undefined ? [] : this.composite.partsOf(old);
    const parts: Stored[] = [];
    try {
      for (const draft of this.drafts) parts.push(draft.settle(oldParts[parts.length]));
    } catch (error) {
      this.composite.explain(error, parts.length);
      throw error;
    }
    return (this.assembled = this.composite.assemble(parts));
  }

  releaseOld(old: Stored): void {
    const { composite, drafts } = this;
    composite.partsOf(old).forEach((part, i) => (i < drafts.length ? drafts[i].releaseOld(part) : composite.codecAt(i).release(part)));
    composite.disassemble(old);
  }

  discard(): void {
    for (const draft of this.drafts) draft.discard();
    if (this.assembled !== undefined) this.composite.disassemble(this.assembled);
  }
}
