import type { Slots } from '../../allocators/slots.js';
import { DisposedError } from '../../errors.js';
import { pointerAt, type Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { draftOf, writeDraft } from '../../types/draft.js';
import type { Input } from '../../types/input.js';
import { changesOf, patchOf, type Patch } from '../../types/patch.js';
import { ObjectOffset } from './object-layout.js';

/** One object for as long as it lives: a later one at the same address has another serial. */
export class Identity {
  private readonly serial: number;

  constructor(readonly space: SegmentSpace, readonly address: number) {
    this.serial = space.word(address + ObjectOffset.Serial);
  }

  get alive(): boolean {
    this.space.beforeUse?.();
    return this.space.word(this.address + ObjectOffset.Serial) === this.serial;
  }

  /** The slot of its value. */
  live(): Pointer {
    if (!this.alive) throw new DisposedError('this object was destroyed or rolled back, or its segment was closed.');
    return pointerAt(this.address + ObjectOffset.Value);
  }
}

/**
 * A single value in a segment, which `segment.construct` and `segment.find` give for any type but a container or a lock.
 * As with a container, many threads may read it or one may write it.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 16 });
 * const visits = segment.construct('visits', t.u32);
 * visits.value++;
 * segment.find('visits', t.u32)?.value; // => 1
 * ```
 * @category Segments
 */
export class Ref<T> {
  /** @internal */
  readonly identity: Identity;
  /** @internal */
  private readonly slots: Slots<T>;
  /** @internal */
  private readonly destroy: () => void;

  /** @internal */
  constructor(identity: Identity, slots: Slots<T>, destroy: () => void) {
    this.identity = identity;
    this.slots = slots;
    this.destroy = destroy;
  }

  /**
   * The value. A write that does not fit the type throws and changes nothing.
   *
   * @throws {@link DisposedError} if the object was destroyed.
   */
  get value(): T {
    return this.slots.load(this.identity.live(), 0);
  }

  set value(value: Input<T>) {
    const { identity, slots } = this;
    identity.live();
    const draft = draftOf(slots.codec, value);
    // A getter or generator in the value may have destroyed the object.
    if (!identity.alive) draft.discard();
    writeDraft(draft, slots.cells, identity.live(), 0);
  }

  /**
   * Writes the named fields of a struct, and leaves the others as they are. If it throws, nothing has changed.
   *
   * @throws TypeError if the struct has no such field, or a value does not fit.
   */
  patch(fields: Patch<T>): void {
    this.value = patchOf(this.slots.codec, changesOf(fields), () => this.value) as T;
  }

  /** Destroys the object, for every thread. It does nothing if that has happened already. */
  dispose(): void {
    this.destroy();
  }

  /** The same as {@link dispose}, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** The value, for `JSON.stringify`. */
  toJSON(): T {
    return this.value;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](depth: number | null, options: object, inspect: (...args: unknown[]) => string): string {
    return this.identity.alive ? `Ref(${inspect(this.value, { ...options, depth })})` : 'Ref <disposed>';
  }
}
