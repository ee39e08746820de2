import { HeaderBytes, HeaderOffset, versionAfter, type Header } from './header.js';
import { Granule } from './layout.js';
import { offsetOf, pointerAt, type Pointer } from './pointer.js';
import type { SegmentBytes } from './segment-bytes.js';

/** A window on a container's header in a segment. It keeps no copy of a field, so every thread sees the same. */
export class SegmentHeader implements Header {
  readonly #words: Int32Array;
  readonly #links: Uint32Array;
  /** The index of the header's first word. */
  private readonly at: number;

  constructor(private readonly space: SegmentBytes, readonly pointer: Pointer) {
    this.#words = space.i32;
    this.#links = space.u32;
    this.at = offsetOf(pointer) / 4;
  }

  get serial(): number {
    return this.#words[this.at];
  }

  set serial(serial: number) {
    this.write(HeaderOffset.Serial, serial);
  }

  get size(): number {
    return this.#words[this.at + HeaderOffset.Size / 4];
  }

  set size(size: number) {
    this.write(HeaderOffset.Size, size);
  }

  get data(): Pointer {
    return (this.#links[this.at + HeaderOffset.Data / 4] * Granule.Bytes) as unknown as Pointer;
  }

  set data(data: Pointer) {
    this.write(HeaderOffset.Data, offsetOf(data) / Granule.Bytes);
  }

  get capacity(): number {
    return this.#words[this.at + HeaderOffset.Capacity / 4];
  }

  set capacity(capacity: number) {
    this.write(HeaderOffset.Capacity, capacity);
  }

  get aux(): Pointer {
    return pointerAt(this.#links[this.at + HeaderOffset.Aux / 4] * Granule.Bytes);
  }

  set aux(aux: Pointer) {
    this.write(HeaderOffset.Aux, offsetOf(aux) / Granule.Bytes);
  }

  get cursor(): number {
    return this.#words[this.at + HeaderOffset.Cursor / 4];
  }

  set cursor(cursor: number) {
    this.write(HeaderOffset.Cursor, cursor);
  }

  get version(): number {
    return this.#words[this.at + HeaderOffset.Version / 4];
  }

  set version(version: number) {
    this.write(HeaderOffset.Version, version);
  }

  get tag(): number {
    return this.#words[this.at + HeaderOffset.Tag / 4];
  }

  set tag(tag: number) {
    this.write(HeaderOffset.Tag, tag);
  }

  get counter(): number {
    return this.space.f64[(offsetOf(this.pointer) + HeaderOffset.Counter) / 8];
  }

  set counter(counter: number) {
    const address = offsetOf(this.pointer) + HeaderOffset.Counter;
    this.space.touch(address, 8);
    this.space.f64[address / 8] = counter;
  }

  countAppended(counter: number): number {
    const { space, at } = this;
    const words = this.#words;
    if (space.guard !== undefined) space.touch(at * 4, HeaderBytes.ToCounter);
    space.f64[(at + HeaderOffset.Counter / 4) / 2] = counter;
    words[at + HeaderOffset.Size / 4]++;
    words[at + HeaderOffset.Cursor / 4]++;
    return (words[at + HeaderOffset.Version / 4] = versionAfter(words[at + HeaderOffset.Version / 4]));
  }

  countRemoved(): number {
    const { space, at } = this;
    const words = this.#words;
    if (space.guard !== undefined) space.touch(at * 4, HeaderBytes.ToTag);
    words[at + HeaderOffset.Size / 4]--;
    return (words[at + HeaderOffset.Version / 4] = versionAfter(words[at + HeaderOffset.Version / 4]));
  }

  reset(serial: number, bytes: HeaderBytes): void {
    for (let offset = HeaderOffset.Size; offset < (bytes as number); offset += 4) this.write(offset, 0);
    this.serial = serial;
  }

  exchange(other: this, bytes: HeaderBytes): void {
    for (let offset = HeaderOffset.Size; offset < (bytes as number); offset += 4) {
      const mine = this.#words[this.at + offset / 4];
      this.write(offset, other.#words[other.at + offset / 4]);
      other.write(offset, mine);
    }
  }

  private write(offset: number, word: number): void {
    if (this.space.guard !== undefined) this.space.touch(this.at * 4 + offset, 4);
    this.#words[this.at + offset / 4] = word;
  }
}
