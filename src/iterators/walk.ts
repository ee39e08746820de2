/**
 * A JavaScript iterator, with the same type as those of the built-in `Map` and `Set`. Where the runtime has iterator
 * helpers (`map`, `take` and so on), it has them too.
 * @category Iterators
 */
export type Walk<T> = ReturnType<ReadonlySet<T>['values']>;

/** Extend this to write a {@link Walk}: it inherits from the prototype of all built-in iterators. */
export const WalkBase = /* @__PURE__ */ (() => {
  function Base(): void {}
  Base.prototype = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;
  return Base as unknown as new () => { [Symbol.iterator](): never; [Symbol.dispose](): void };
})();

/** An iterator that can walk a subrange in a way that tolerates erasing during the loop, as its container's own loop does. */
export interface Walker<T> {
  /** @param reverse - Whether this and `last` are the `inner` iterators of two reverse ones. */
  walkTo(last: unknown, reverse: boolean): Walk<T>;
}

/** What a walk over a set or map yields. */
export const enum Yield {
  Keys,
  Values,
  Entries,
}
