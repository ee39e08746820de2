import { checkOptions } from '../checks.js';
import { MessageQueue, messageQueue } from '../sync/message-queue.js';
import { checkType } from '../types/check-type.js';
import { u32 } from '../types/numbers.js';
import type { Type } from '../types/type.js';
import type { PermissionOptions } from './mapped-segment.js';
import { Namespace, type Home } from './named-object.js';

/**
 * The options of a new {@link NamedMessageQueue}.
 * @category Sharing between processes
 */
export interface NamedMessageQueueOptions extends PermissionOptions {
  /** The most messages that it holds. */
  readonly capacity: number;
  /** The most bytes of memory that it takes, which it does as messages need them; 1 GiB by default. */
  readonly maxSize?: number;
}

const names = /* @__PURE__ */ new Namespace('stowage-queue.');
const QUEUE = 'queue';
/** The capacity is part of the queue's type, so whoever opens it reads this first. */
const CAPACITY = 'capacity';
const DEFAULT_MAX_SIZE = 2 ** 30;

/**
 * A {@link MessageQueue} that stands alone, and that processes find by name. It lasts, with its messages, until it is
 * removed or Linux restarts.
 *
 * @example
 * ```ts
 * import { NamedMessageQueue } from 'stowage/node';
 * import * as t from 'stowage/types';
 *
 * const name = `jobs-${process.pid}`;
 * const producer = NamedMessageQueue.create(name, t.string, { capacity: 100 });
 * producer.send('sweep', { priority: 2 });
 * producer.close();
 *
 * const consumer = NamedMessageQueue.open(name, t.string);
 * consumer.receive(); // => ({ value: 'sweep', priority: 2 })
 * consumer.close();
 * NamedMessageQueue.remove(name);
 * ```
 * @category Sharing between processes
 */
export class NamedMessageQueue<T> extends MessageQueue<T> {
  /** The name by which it was opened. */
  readonly name: string;

  private constructor(home: Home, found: MessageQueue<T>) {
    super(found.core, home.lifetime);
    this.name = home.name;
  }

  /** Makes a new one, empty. It throws with the code `EEXIST` if the name is taken. */
  static create<T>(name: string, element: Type<T>, options: NamedMessageQueueOptions): NamedMessageQueue<T> {
    return NamedMessageQueue.make('create', name, element, options);
  }

  /**
   * Opens one. It throws with the code `ENOENT` if there is none.
   *
   * @throws {@link TypeMismatchError} if it was made for another element type.
   */
  static open<T>(name: string, element: Type<T>): NamedMessageQueue<T> {
    checkType(element, 'The second argument of NamedMessageQueue.open');
    return names.open(name, (home) => NamedMessageQueue.find(home, element));
  }

  /** Opens one, or makes it. All who call this at once get the same one, with the options of the one that made it. */
  static openOrCreate<T>(name: string, element: Type<T>, options: NamedMessageQueueOptions): NamedMessageQueue<T> {
    return NamedMessageQueue.make('openOrCreate', name, element, options);
  }

  /** Frees the name, or returns false if it is not in use. Open handles keep the old queue, apart from any new one. */
  static remove(name: string): boolean {
    return names.remove(name);
  }

  /** Ends this handle, and makes its pending calls throw `DisposedError`. The messages stay. A second call does nothing. */
  close(): void {
    this.dispose();
  }

  /** @internal */
  private static make<T>(
    method: 'create' | 'openOrCreate',
    name: string,
    element: Type<T>,
    options: NamedMessageQueueOptions,
  ): NamedMessageQueue<T> {
    checkType(element, `The second argument of NamedMessageQueue.${method}`);
    checkOptions(options ?? null, ['capacity', 'maxSize', 'mode'], `NamedMessageQueue.${method}(name, element, OPTIONS)`);
    const { capacity, maxSize = DEFAULT_MAX_SIZE, mode } = options;
    const type = messageQueue(element, { capacity });
    const construct = (home: Home): void => {
      home.construct(CAPACITY, u32, capacity);
      home.construct(QUEUE, type);
    };
    const recipe = { maxSize, mode, exclusive: method === 'create', construct };
    return names.create(name, recipe, (home) => NamedMessageQueue.find(home, element));
  }

  /** @internal */
  private static find<T>(home: Home, element: Type<T>): NamedMessageQueue<T> | undefined {
    const capacity = home.find(CAPACITY, u32)?.value;
    const found = capacity ? home.find(QUEUE, messageQueue(element, { capacity })) : undefined;
    return found && new NamedMessageQueue(home, found);
  }
}
