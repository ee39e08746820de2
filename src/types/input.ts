declare const nested: unique symbol;
declare const seed: unique symbol;

/**
 * Marks a container that lives inside an element. It reads as a live handle, and a write copies any iterable in.
 * @category Element types
 */
export interface Nested {
  /** @hidden */
  readonly [nested]: true;
}

/**
 * Marks a lock or a message queue that lives inside an element. It reads as a live handle, and writing a `Seed` makes a new one.
 * @category Element types
 */
export interface Seeded<Seed> extends Nested {
  /** @hidden */
  readonly [seed]: Seed;
}

/**
 * What may be written where a `T` is read: a `T`, with any iterable in the place of a nested container, and `null` in that of a lock.
 * @category Element types
 */
export type Input<T> = T | Unnested<T>;

/**
 * `T` with iterables in the place of its nested containers and seeds in that of its locks, or `never` if it has none.
 * @category Element types
 */
export type Unnested<T> = T extends Nested & Iterable<infer Element>
  ? Iterable<Input<Element>>
  : T extends Seeded<infer Seed>
    ? Seed
    : [Extract<Members<T> | Members<Members<T>> | Members<Members<Members<T>>>, Nested>] extends [never]
      ? never
      : { [Key in keyof T]: Input<T[Key]> };

/**
 * The types of the fields of a struct or a tuple.
 * @category Element types
 */
export type Members<T> = T extends readonly unknown[] ? T[number] : T extends Record<string, unknown> ? T[keyof T] : never;
