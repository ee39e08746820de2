import { NULL, type Pointer } from './pointer.js';

// A container's header:  | serial | size | data | capacity | aux | cursor | version | tag | counter |
// `data` and `aux` are links, `counter` is an f64, and the rest are signed 32-bit words.
// A structure allocates only as much of it as it uses, and says in its own file what the fields mean to it.
export const enum HeaderOffset {
  Serial = 0,
  Size = 4,
  Data = 8,
  Capacity = 12,
  Aux = 16,
  Cursor = 20,
  Version = 24,
  Tag = 28,
  Counter = 32,
}

/** The sizes that a header comes in, by its last field. */
export const enum HeaderBytes {
  ToCapacity = 16,
  ToCursor = 24,
  ToTag = 32,
  ToCounter = 40,
}

/** A version wraps round, so that it stays a small integer in every engine. */
export function versionAfter(version: number): number {
  return (version + 1) & 0x3fffffff;
}

/** A container's header, as plain properties in both address spaces. */
export interface Header {
  /** Unique to the container while it lives, and 0 afterwards. Handles compare it with their own copy. */
  serial: number;
  size: number;
  data: Pointer;
  capacity: number;
  aux: Pointer;
  cursor: number;
  version: number;
  tag: number;
  counter: number;
  /** The block that holds the header. */
  readonly pointer: Pointer;
  /** Counts an element that was put at the cursor: sets the counter, steps the size, cursor and version, and gives that. */
  countAppended(counter: number): number;
  /** Counts an element that was removed: lowers the size, steps the version, and gives that. */
  countRemoved(): number;
  /** Empties the first `bytes` of the header, and gives it a serial. */
  reset(serial: number, bytes: HeaderBytes): void;
  /** Swaps all but the serial with another header of the same size and address space. */
  exchange(other: this, bytes: HeaderBytes): void;
}

/** The fields up to `capacity`, which are all that a vector uses. Leaving out the rest saves a small one an eighth of its memory. */
class ShortHeapHeader {
  serial = 0;
  size = 0;
  data: Pointer = NULL;
  capacity = 0;

  get pointer(): Pointer {
    return this as unknown as Pointer;
  }

  reset(serial: number): void {
    this.serial = serial;
    this.data = NULL;
    this.size = this.capacity = 0;
  }

  exchange(other: this): void {
    const mine = { ...this, serial: other.serial };
    Object.assign(this, other, { serial: this.serial });
    Object.assign(other, mine);
  }
}

/** A header on the heap is its own block. */
export class HeapHeader extends ShortHeapHeader implements Header {
  aux: Pointer = NULL;
  cursor = 0;
  version = 0;
  tag = 0;
  counter = 0;

  countAppended(counter: number): number {
    this.counter = counter;
    this.size++;
    this.cursor++;
    return (this.version = versionAfter(this.version));
  }

  countRemoved(): number {
    this.size--;
    return (this.version = versionAfter(this.version));
  }

  override reset(serial: number): void {
    super.reset(serial);
    this.aux = NULL;
    this.cursor = this.version = this.tag = this.counter = 0;
  }
}

/** What makes the heap headers of one size. */
export function heapHeaders(bytes: HeaderBytes): () => object {
  return bytes === HeaderBytes.ToCapacity ? () => new ShortHeapHeader() : () => new HeapHeader();
}
