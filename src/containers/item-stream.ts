/** Items for a new container that may be more than the JavaScript heap can hold, and of which none may be dropped. */
export class ItemStream implements Iterable<unknown> {
  /** @param refuse - Throws the error for a container that has kept only `size` of the `count` items. */
  constructor(private readonly items: Iterable<unknown>, readonly count: number, readonly refuse: (size: number) => never) {}

  [Symbol.iterator](): Iterator<unknown> {
    return this.items[Symbol.iterator]();
  }
}

/** Throws if `items` is a stream, and the container that was filled from it has dropped some. */
export function checkAllKept(items: Iterable<unknown>, size: number): void {
  if (items instanceof ItemStream && size < items.count) items.refuse(size);
}
