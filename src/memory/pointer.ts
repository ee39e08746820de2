declare const pointee: unique symbol;

/**
 * The address of a block of `T`: a block object on the heap, a byte offset in a segment. Treat it as opaque.
 * @category Allocators
 */
export interface Pointer<T = unknown> {
  /** @hidden */
  readonly [pointee]: T;
}

/** The pointer to nothing, in both address spaces. It is the only falsy pointer, and `!pointer` is the fastest test. */
export const NULL = 0 as unknown as Pointer<never>;

/** The byte offset that a segment's pointer stands for. */
export function offsetOf(pointer: Pointer): number {
  return pointer as unknown as number;
}

/** The pointer to a byte offset in a segment. */
export function pointerAt<T = never>(offset: number): Pointer<T> {
  return offset as unknown as Pointer<T>;
}
