import type { Structure } from '../storage/structure.js';

/** The key of a container's one hidden field. A `#private` field would not work through a `Proxy` round the container. */
export const HANDLE: unique symbol = /* @__PURE__ */ Symbol('handle');

/** The key of an adaptor's `Backing`. It tells an adaptor from a sequence, whose kind of structure it may have. */
export const SEQUENCE: unique symbol = /* @__PURE__ */ Symbol('sequence');

/** What a deep-equality function finds under a container's `[[contents]]`. */
class Contents {}

/**
 * Carries a constructor's argument to the initialisers of a subclass. A private field that is assigned in the constructor is
 * written twice, and V8 then never takes it for a constant, as it does the other links from a container to its elements.
 */
class Argument<T> {
  constructor(protected argument: T | undefined) {}
}

/**
 * Holds a container's structure where deep-equality functions cannot see it, and shows them the elements instead.
 *
 * They compare own properties, so the elements must be behind an own getter. Defining one takes several times as long as
 * making a small container. So a container has a proxy in its place, whose traps define the getter when a tool first looks.
 */
export class Handle<S extends Structure = Structure> extends Argument<S> implements ProxyHandler<Contents> {
  readonly #structure = this.argument!;

  // V8 notes the class that a field holds, and gives up on its store if another comes. This shows it two, before it records any.
  static {
    for (const sample of [{}, []]) new this(sample as never);
  }

  constructor(structure: S) {
    super(structure);
    this.argument = undefined;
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

/**
 * Gives a new container its structure. Each class does so itself, since the stores of a shared constructor would meet too many
 * classes to be fast. Loose deep equality skips symbols, so the second key is a string, but none that a subclass would use.
 * @inline
 */
export function attach(container: object, structure: Structure): void {
  (container as Fields)['[[contents]]'] = ((container as Fields)[HANDLE] = new Handle(structure)).contents();
}

type Fields = Record<PropertyKey, object>;

/** The structure behind a container. A hot method reads the field itself, so that the load sees one class. */
export function structureOf<S extends Structure>(container: { readonly [HANDLE]: Handle<S> }): S {
  return container[HANDLE].structure;
}
