import type { Structure } from '../storage/structure.js';

/** The key of a container's one hidden field. A `#private` field would not work through a `Proxy` round the container. */
export const HANDLE: unique symbol = /* @__PURE__ */ Symbol('handle');

/** The key of an adaptor's `Backing`. It tells an adaptor from a sequence, whose kind of structure it may have. */
export const SEQUENCE: unique symbol = /* @__PURE__ */ Symbol('sequence');

/** What a deep-equality function finds under a container's `[[contents]]`. */
class Contents {}

/**
 * Holds a container's structure where deep-equality functions cannot see it, and shows them the elements instead.
 *
 * They compare own properties, so the elements must be behind an own getter. Defining one takes several times as long as
 * making a small container. So a container has a proxy in its place, whose traps define the getter when a tool first looks.
 */
export class Handle<S extends Structure = Structure> implements ProxyHandler<Contents> {
  readonly #structure: S;

  constructor(structure: S) {
    this.#structure = structure;
  }

  get structure(): S {
    return this.#structure;
  }

  contents(): object {
    return new Proxy(new Contents(), this);
  }

  ownKeys(target: Contents): (string | symbol)[] {
    return Reflect.ownKeys(this.reveal(target));
  }

  getOwnPropertyDescriptor(target: Contents, key: string | symbol): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(this.reveal(target), key);
  }

  get(target: Contents, key: string | symbol): unknown {
    return Reflect.get(this.reveal(target), key);
  }

  preventExtensions(target: Contents): boolean {
    return Reflect.preventExtensions(this.reveal(target));
  }

  private reveal(target: Contents): Contents {
    if ('elements' in target) return target;
    const structure = this.#structure;
    return Object.defineProperty(target, 'elements', { enumerable: true, get: () => (structure.alive ? structure.comparable() : 'disposed') });
  }
}

/** The structure behind a container. A hot method reads the field itself, so that the load sees one class. */
export function structureOf<S extends Structure>(container: { readonly [HANDLE]: Handle<S> }): S {
  return container[HANDLE].structure;
}
