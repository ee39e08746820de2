import { figure, show } from '../../checks.js';
import { Container } from '../../containers/container.js';
import { StowageError } from '../../errors.js';
import type { Stored } from '../../memory/layout.js';
import { FixedArray } from '../../segment/objects/fixed-array.js';
import { objectFor } from '../../segment/objects/object-layout.js';
import { Ref } from '../../segment/objects/ref.js';
import type { Segment } from '../../segment/segment.js';
import { MessageQueue } from '../../sync/message-queue.js';
import { Primitive } from '../../sync/primitive.js';
import { Semaphore } from '../../sync/semaphore.js';
import type { Codec, Type } from '../../types/type.js';
import { TypeRestorer, type RestoreRules } from '../maintenance/restoring-type.js';
import { DumpedLock, readJson } from './json-reader.js';
import type { LineReader } from './lines.js';
import { describeTarget, openObject, type Target } from './objects.js';

export interface LoadOptions {
  /** Whether to empty a container or a queue first. */
  readonly replace?: boolean;
  /** The user's word that elements come in the order of the program's own comparators. */
  readonly sorted?: boolean;
}

function send(queue: MessageQueue<unknown>, message: unknown): void {
  const { priority, value, ...rest } = (message ?? {}) as { priority?: number; value?: unknown };
  if (typeof message !== 'object' || message === null || Object.keys(rest).length > 0) {
    throw new TypeError('A message is written as {"priority":0,"value":…}.');
  }
  if (!queue.trySend(value, { priority })) throw new RangeError(`The queue is full: its capacity is ${figure(queue.capacity)}.`);
}

function checkLock(value: unknown, { description }: Type): DumpedLock {
  if (value instanceof DumpedLock && value.description === description) return value;
  const form = description === 'semaphore' ? '{"$semaphore":2}' : `{"$lock":"${description}"}`;
  throw new TypeError(`A ${description} is written as ${form}, not as ${show(value)}.`);
}

/** One run of `stowage load`. */
export class Loader implements RestoreRules {
  /** The lines that were loaded. */
  count = 0;
  /** The pointers among them that lead to no object. */
  readonly dangling = new Set<number>();
  private readonly restorer = new TypeRestorer(this);
  /** Whether an error belongs to the line that was read last. */
  private reading = false;

  constructor(private readonly segment: Segment, private readonly lines: LineReader, private readonly options: LoadOptions) {}

  /** Loads every line into an object, in one transaction. */
  load(target: Target): void {
    const { segment } = this;
    try {
      segment.transaction(() => {
        const { object, type } = openObject(segment, target, (description) => this.restorer.parse(description));
        if (object instanceof Container) this.fillContainer(object, type);
        else if (object instanceof FixedArray) this.fillArray(object, target);
        else if (object instanceof MessageQueue) this.fillQueue(object);
        else if (object instanceof Ref) this.readSingle(target, (value) => (object.value = value));
        else this.restoreLock(object as Primitive, type, target);
      });
    } catch (cause) {
      if (!this.reading) throw cause;
      throw new StowageError(`line ${this.lines.number}: ${(cause as Error).message} Nothing was loaded.`, { cause });
    }
  }

  packPrimitive(value: unknown, codec: Codec<Primitive>, type: Type): Stored {
    if (value instanceof Primitive) return codec.pack(value);
    // Only a queue has an element type.
    if (type.parts.length === 0) return codec.pack(checkLock(value, type).permits);
    if (!Array.isArray(value)) throw new TypeError(`A queue is written as an array of messages, not as ${show(value)}.`);
    const stored = codec.pack(null);
    const queue = codec.unpack(stored) as MessageQueue<unknown>;
    for (const message of value) send(queue, message);
    return stored;
  }

  keepsDangling(handle: number): boolean {
    const dangles = Number.isSafeInteger(handle) && handle > 0 && objectFor(this.segment.core.space, handle) === 0;
    if (dangles) this.dangling.add(handle);
    return dangles;
  }

  checkOwnOrder({ description }: Type): void {
    if (this.options.sorted) return;
    throw new StowageError(
      `Only the program has the comparator of ${description}. If the elements are in its order, as dump prints them, add --sorted.`,
    );
  }

  private *values(): Generator<unknown> {
    this.reading = true;
    for (const line of this.lines) {
      this.count++;
      yield readJson(line);
    }
    this.reading = false;
  }

  private fillContainer(container: Container<unknown>, type: Type): void {
    const { size } = container;
    if (this.options.replace) container.clear();
    if (container.size > 0 && this.restorer.hasOwnOrder(type)) {
      throw new StowageError(`only the program has the comparator of ${type.description}, so nothing can be added to it. Use --replace.`);
    }
    this.restorer.fill(container, type, this.checkingOrder(type), container.allocator);
    this.checkNotEmptied(size, container.size);
  }

  /**
   * A container may sort a batch of elements long after it has read them, and only then refuse a NaN in a key. So that
   * the error names the right line, the first such element is tried in a container of its own.
   */
  private *checkingOrder(type: Type): Generator<unknown> {
    let tried = false;
    for (const value of this.values()) {
      if (!tried && holdsNaN(type.parts.length > 1 && Array.isArray(value) ? value[0] : value)) {
        this.segment.destroy(this.segment.constructAnonymous(type, [value]));
        tried = true;
      }
      yield value;
    }
  }

  private fillArray(array: FixedArray<unknown>, target: Target): void {
    const length = `${describeTarget(target)} is an array of ${figure(array.size)}`;
    for (const value of this.values()) {
      if (this.count > array.size) throw new RangeError(`There are too many lines: ${length}.`);
      array.set(this.count - 1, value);
    }
    if (this.count < array.size) throw new RangeError(`${length}, but the input has ${figure(this.count)}. Nothing was loaded.`);
  }

  private fillQueue(queue: MessageQueue<unknown>): void {
    const { size } = queue;
    if (this.options.replace) while (queue.tryReceive());
    for (const message of this.values()) send(queue, message);
    this.checkNotEmptied(size, queue.size);
  }

  /** Empty input is what a failed export leaves, far more often than a wish to lose everything. */
  private checkNotEmptied(before: number, after: number): void {
    if (before > 0 && after === 0) throw new RangeError('the input is empty, so --replace would only delete. Nothing was changed.');
  }

  private readSingle(target: Target, use: (value: unknown) => void): void {
    for (const value of this.values()) {
      if (this.count > 1) throw new RangeError(`There are too many lines: ${describeTarget(target)} is a single value.`);
      use(value);
    }
    if (this.count === 0) throw new RangeError(`${describeTarget(target)} is a single value, but the input is empty.`);
  }

  /** Of the locks, only a semaphore has a state to load. No rollback restores permits, so they are set after all checks. */
  private restoreLock(lock: Primitive, type: Type, target: Target): void {
    let permits = 0;
    this.readSingle(target, (value) => {
      const trial: unknown = this.segment.constructAnonymous(type, value);
      if (trial instanceof Semaphore) permits = trial.available;
      (trial as Primitive).dispose();
    });
    if (!(lock instanceof Semaphore)) return;
    while (lock.available > permits) lock.tryAcquire();
    lock.release(Math.max(0, permits - lock.available));
  }
}

function holdsNaN(value: unknown): boolean {
  return Array.isArray(value) ? value.some(holdsNaN) : Number.isNaN(value);
}
