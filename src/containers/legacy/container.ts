import type { Allocator } from '../../allocators/allocator.js';
import type { Audit } from '../../memory/audit.js';
import type { Pointer } from '../../memory/pointer.js';
import { Container as NewContainer, traitsOf } from '../container.js';
import type { Traits } from '../../types/traits.js';
import { HANDLE, Handle } from '../handle.js';

/** The base of the containers that are their own structure. */
export abstract class Container<T, A extends Allocator<T> = Allocator<T>> extends NewContainer<T, A> {
  constructor() {
    super(undefined as never);
    Object.assign(this, { [HANDLE]: new Handle(this as never) });
  }

  /** @internal */
  abstract readonly pointer: Pointer;
  /** @internal */
  abstract readonly alive: boolean;
  /** @internal */
  abstract readonly elementType: Allocator<T>['type'];
  /** @internal */
  abstract destroy(): void;
  /** @internal */
  abstract audit(audit: Audit): void;

  /** @internal */
  get space(): unknown {
    return this.allocator.space;
  }

  /** @internal */
  get config(): unknown {
    return { variant: { isMap: this[Symbol.toStringTag].endsWith('Map') } };
  }

  /** @internal */
  get unordered(): boolean {
    return false;
  }

  /** @internal */
  get [Symbol.for('stowage.container')](): Traits {
    return { type: this.elementType, unordered: this.unordered };
  }

  /** @internal */
  protected preview(elements: T[]): object {
    return elements;
  }
}

export function checkContainer(other: unknown): void {
  traitsOf(other as Container<unknown>);
}
