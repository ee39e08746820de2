import type { Nested } from '../types/input.js';

declare const seed: unique symbol;

/**
 * Marks a lock or queue that lives inside an element. It reads as a live handle, and writing a `Seed` makes a new one.
 * @category Element types
 */
export interface Seeded<Seed> extends Nested {
  /** @hidden */
  readonly [seed]: Seed;
}
