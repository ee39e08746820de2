import { StdAllocator } from '../../allocators/std-allocator.js';
import { checkCount, checkOptions, show } from '../../checks.js';
import { Container, traitsOf } from '../../containers/container.js';
import { FlatIterator, FlatMapIterator } from '../../containers/flat/flat-iterator.js';
import type { Codec } from '../../types/type.js';
import type { BaseSegment } from '../base-segment.js';
import { FixedArray } from './fixed-array.js';
import { toPlain } from './to-plain.js';

const DEFAULT_SIZE = 1000;

/**
 * The options of `segment.readInBatches`.
 * @category Segments
 */
export interface BatchOptions {
  /** The most elements in a batch. The default is 1,000. */
  readonly size?: number;
}

/** Copies out about `size` more elements, or none at the end. It is called inside a read. */
type Cursor = (size: number) => unknown[];

interface FlatContainer extends Container<unknown> {
  begin(): FlatIterator<unknown>;
  end(): FlatIterator<unknown>;
  upperBound(key: unknown): FlatIterator<unknown>;
}

/** The `for…of` loop of a tree or a hash container finds its place again after any change, so it only has to be paused. */
function loopCursor(container: Container<unknown>): Cursor {
  const loop = container[Symbol.iterator]();
  return (size) => {
    const elements: unknown[] = [];
    for (let step; elements.length < size && !(step = loop.next()).done; ) elements.push(toPlain(step.value));
    return elements;
  };
}

/**
 * The loop of a flat container goes by position, which every insert and erase shifts. So this goes on after the last key
 * that it has read. Nothing tells equal keys apart, so it reads all of them at once, even if that is more than `size`.
 */
function keyCursor(container: FlatContainer, isMap: boolean): Cursor {
  const elementType = traitsOf(container).type;
  const onHeap: Codec<unknown> = (isMap ? elementType.parts[0] : elementType).bind(new StdAllocator());
  let last: { readonly stored: unknown } | undefined;
  return (size) => {
    const position = last ? container.upperBound(onHeap.unpack(last.stored)) : container.begin();
    const count = Math.min(size, position.distanceTo(container.end()));
    if (count === 0) return [];
    const element = position.get(count - 1);
    const key = isMap ? (element as unknown[])[0] : element;
    // The key may hold a nested container, which must outlast the read.
    last = { stored: onHeap.pack(key) };
    const length = Math.max(count, position.distanceTo(container.upperBound(key)));
    return Array.from({ length }, (_, i) => toPlain(position.get(i)));
  };
}

function cursorFor(container: Container<unknown>): Cursor {
  const first: unknown = (container as Partial<FlatContainer>).begin?.();
  return first instanceof FlatIterator ? keyCursor(container as FlatContainer, first instanceof FlatMapIterator) : loopCursor(container);
}

function* piecesOf<T>(elements: T[], size: number): Generator<T[], undefined> {
  for (let start = 0; start < elements.length; start += size) yield elements.slice(start, start + size);
}

/** A read that need not wait takes only microtasks, so a loop of them would keep timers and I/O from ever running. */
function nextTurn(): Promise<void> {
  const { setImmediate = setTimeout } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  return new Promise((resolve) => setImmediate(resolve));
}

/** What `segment.readInBatches` gives. Each loop over it starts from the first element. */
export class Batches<T> implements Iterable<T[]>, AsyncIterable<T[]> {
  private readonly container: Container<unknown>;
  private readonly size: number;

  constructor(private readonly segment: BaseSegment, given: unknown, options: BatchOptions | undefined) {
    const container: unknown = given instanceof FixedArray ? given.elements : given;
    if (!(container instanceof Container)) throw new TypeError(`readInBatches takes a container, not ${show(container)}.`);
    if (container.allocator.space !== segment.core.space) {
      throw new TypeError('The container is not in this segment, so this segment\'s reads would not guard it.');
    }
    checkOptions(options, ['size'], 'segment.readInBatches(container, OPTIONS)');
    const { size = DEFAULT_SIZE } = options ?? {};
    checkCount(size, 'size', 1);
    this.container = container;
    this.size = size;
  }

  *[Symbol.iterator](): Generator<T[], undefined> {
    const next = this.start();
    for (let elements; (elements = this.segment.read(next)).length > 0; ) yield* piecesOf(elements, this.size);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T[], undefined> {
    const next = this.start();
    for (let elements; (elements = await this.segment.readAsync(next)).length > 0; await nextTurn()) yield* piecesOf(elements, this.size);
  }

  /** The function that each read runs. Even making the cursor looks at the container, so the first read does that. */
  private start(): () => T[] {
    let cursor: Cursor | undefined;
    return () => (cursor ??= cursorFor(this.container))(this.size) as T[];
  }
}
