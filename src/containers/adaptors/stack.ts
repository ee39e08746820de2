import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { SEQUENCE } from '../handle.js';
import type { ContainerOptions } from '../options.js';
import type { Deque } from '../deque/deque.js';
import type { List } from '../list/list.js';
import { VECTOR, type Vector } from '../vector/vector.js';
import { Adaptor, backingFor, copyFor, type AdaptorKind } from './adaptor.js';

/**
 * The options of a {@link Stack}.
 * @category Containers
 */
export interface StackOptions<T, A extends Allocator<T>> extends ContainerOptions<T, A> {
  /** The class of sequence that holds the elements, `Vector` by default; or a sequence for the stack to take over. */
  readonly container?: typeof Vector | typeof Deque | typeof List | Vector<T, A> | Deque<T, A> | List<T, A>;
}

const STACK: AdaptorKind = {
  name: 'Stack',
  optionNames: ['allocator', 'container'],
  sequence: VECTOR,
  needs: 'popBack',
  suitable: 'Vector, Deque or List',
};

/**
 * Last in, first out. `push`, `pop` and `top` are O(1). A `for…of` loop goes from the bottom to the top.
 *
 * @example
 * ```ts
 * import { Stack } from 'stowage';
 *
 * const undo = new Stack(['type', 'paste']);
 * undo.push('delete');
 * console.log(undo.pop(), undo.top()); // delete paste
 * ```
 * @category Containers
 */
export class Stack<T = unknown, A extends Allocator<T> = Allocator<T>> extends Adaptor<T, A> {
  // A priority queue has the same members, and would otherwise pass for a stack.
  declare private readonly lastInFirstOut: true;

  /** An empty stack. */
  constructor(options?: StackOptions<T, A>);
  /** A stack of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: StackOptions<T, A> & Required<ContainerOptions<T, A>>);
  /** A stack of `items`, with the last on top. */
  constructor(items?: Iterable<T> | null, options?: StackOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super(backingFor(STACK, first, second));
  }

  get size(): number {
    return this[SEQUENCE].ends.size;
  }

  override get [Symbol.toStringTag](): string {
    return STACK.name;
  }

  push(value: Input<T>): void {
    this[SEQUENCE].ends.pushBack(value);
  }

  /** Removes the newest element and returns it, or `undefined` if there is none. */
  pop(): T | undefined {
    return this[SEQUENCE].ends.popBack();
  }

  /** The newest element, or `undefined` if there is none. */
  top(): T | undefined {
    return this[SEQUENCE].ends.back();
  }

  /** A copy, with the same options unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: StackOptions<T, B>): Stack<T, B> {
    return new Stack(...copyFor(STACK, this, options));
  }

  override swap(other: Stack<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link Stack}.
 * @category Element types
 */
export function stack<T>(element: Type<T>, options?: StoredOptions): Type<Stack<T> & Nested> {
  return containerType<Stack<T>>('stack', Stack, VECTOR, [element], options);
}
