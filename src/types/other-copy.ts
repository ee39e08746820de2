import { Type } from './type.js';

// A program may load the package twice: two versions, or a bundled copy beside an installed one. Each copy has its own
// classes and its own heap of blocks, so elements can pass between them as values, but memory and types cannot.

/** Whether `value` is an element type that another copy of the package made. */
export function isTypeOfOtherCopy(value: unknown): boolean {
  const type = value as Partial<Type> | undefined;
  return !(value instanceof Type) && typeof type?.description === 'string' && typeof type.bind === 'function' && !!type.parts;
}

/** The error for `subject`, which another copy of the package made and this one cannot use. */
export function twoCopiesError(subject: string): TypeError {
  return new TypeError(
    `${subject} comes from another copy of Stowage: two copies are loaded. ` +
      'Import everything from one of them; `npm ls stowage` shows where each is installed.',
  );
}
