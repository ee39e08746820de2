/**
 * The base of every error that Stowage defines. Bad arguments get the built-in `TypeError` or `RangeError` instead.
 * @category Errors
 */
export class StowageError extends Error {
  /** The name of its class. */
  override name = 'StowageError';
  /** Names the kind of error. Unlike the message, it never changes between releases. */
  readonly code: string = 'ERR_STOWAGE';
}

/**
 * An allocator could not supply a block, or a container reached its `maxSize()`.
 * @category Errors
 */
export class OutOfMemoryError extends StowageError {
  override name = 'OutOfMemoryError';
  override readonly code = 'ERR_OUT_OF_MEMORY';
}

/**
 * An iterator was read or moved outside its container, has lost its element, or belongs to another container.
 * @category Errors
 */
export class InvalidIteratorError extends StowageError {
  override name = 'InvalidIteratorError';
  override readonly code = 'ERR_INVALID_ITERATOR';
}

/**
 * Something was used after it was disposed of, destroyed, closed or rolled back.
 * @category Errors
 */
export class DisposedError extends StowageError {
  override name = 'DisposedError';
  override readonly code = 'ERR_DISPOSED';
}

/**
 * An object in a segment was asked for as another type than it was made with.
 * @category Errors
 */
export class TypeMismatchError extends StowageError {
  override name = 'TypeMismatchError';
  override readonly code = 'ERR_TYPE_MISMATCH';
}

/**
 * The bytes are not a segment, are of a newer format, or are damaged.
 * @category Errors
 */
export class SegmentFormatError extends StowageError {
  override name = 'SegmentFormatError';
  override readonly code = 'ERR_SEGMENT_FORMAT';
}

/**
 * A thread or process died while it held a lock or was inside a change.
 * @category Errors
 */
export class OwnerDiedError extends StowageError {
  override name = 'OwnerDiedError';
  override readonly code = 'ERR_OWNER_DIED';
}

/**
 * A wait reached its timeout.
 * @category Errors
 */
export class LockTimeoutError extends StowageError {
  override name = 'LockTimeoutError';
  override readonly code = 'ERR_LOCK_TIMEOUT';
}

/**
 * This runtime, platform or kind of segment cannot do what was asked.
 * @category Errors
 */
export class UnsupportedError extends StowageError {
  override name = 'UnsupportedError';
  override readonly code = 'ERR_UNSUPPORTED';
}
