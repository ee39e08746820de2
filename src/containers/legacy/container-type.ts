import { checkAllKept } from '../item-stream.js';
import type { Allocator } from '../../allocators/allocator.js';
import { place, type AllocatorChoice } from '../../allocators/placement.js';
import { StdAllocator } from '../../allocators/std-allocator.js';
import { checkFunction, checkOptions, isIterable, show } from '../../checks.js';
import { type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { checkLimits, checkType } from '../../types/check-type.js';
import type { Nested } from '../../types/input.js';
import { ascending, descending, directionOf, type Comparator } from '../../types/order.js';
import { type Type, type BlockSource, type Codec } from '../../types/type.js';
import type { Container } from './container.js';
import { ContainerType as NewType } from '../container-type.js';
import { Adoption, type RawOptions, type Site } from './plan.js';

import type { StoredOptions, StoredOrderOptions } from '../container-type.js';
export type { StoredOptions, StoredOrderOptions };

/** A container that a constructor has just made empty, and that can be filled. */
type Fillable = Container<unknown> & { addAll(items: Iterable<unknown>): void };

type ContainerClass = new (first: never, options?: never) => Fillable;

/** The codec of a container type can also give a handle whose owner is a segment. */
export interface ContainerCodec<C> extends Codec<C> {
  open(header: Pointer, dispose: () => void): C;
}

function refuseDispose(): never {
  throw new TypeError('A nested container ends with its element. Erase the element, or clear() the container.');
}

/** The type of a named or nested container. Its element is a link to the container's header. */
export class ContainerType<C extends Container<unknown> = Container<unknown>> extends NewType<C> {
  constructor(
    description: string,
    parts: readonly Type[],
    private readonly OldClass: ContainerClass,
    private readonly oldChoice: AllocatorChoice | undefined,
    private readonly oldOptions: RawOptions,
  ) {
    super(description, parts, OldClass, undefined as never, oldChoice, oldOptions, !('has' in OldClass.prototype) && !('compare' in oldOptions));
  }

  override bind(owner: BlockSource): ContainerCodec<C> {
    const Class = this.OldClass as new (first: unknown, options?: RawOptions) => C & Fillable;
    const placement = place(owner as Allocator<unknown>, this.oldChoice, this.element);
    const site: Site = { options: { ...this.oldOptions, allocator: placement.allocator } };
    const onHeap = { ...this.oldOptions, allocator: new StdAllocator(this.element) };
    const open = (header: Stored, dispose: () => void = refuseDispose): C & Fillable => {
      if (!header) throw owner.space.damaged('a nested container has no header.');
      return new Class(new Adoption(site, header as Pointer, dispose));
    };
    return {
      pack: (items) => {
        if (!isIterable(items)) throw new TypeError(`Cannot store ${show(items)} as ${this.description}: it takes an iterable.`);
        placement.retain();
        let container: Fillable | undefined;
        try {
          container = new Class(new Adoption(site, NULL, refuseDispose));
          container.addAll(items);
          checkAllKept(items, container.size);
          return container.pointer;
        } catch (error) {
          container?.destroy();
          placement.release();
          throw error;
        }
      },
      open,
      unpack: (header) => open(header),
      copy: (header) => new Class(open(header), onHeap),
      release(header) {
        open(header).destroy();
        owner.space.reclaim(() => placement.release());
      },
      audit: (header, audit) => audit.within(this.choice, () => open(header).audit(audit)),
    };
  }
}

/** How an order is written in a description; nothing for the container's default. */
function describeOrder({ compare, compareName }: StoredOrderOptions<never>, defaultOrder: Comparator<never>): string | undefined {
  if (compare !== undefined) checkFunction(compare, 'compare');
  if (compare === undefined || directionOf(compare) !== 0) {
    if (compareName !== undefined) throw new TypeError('compareName goes with a comparator of your own, as compare.');
    if (compare === undefined || compare === defaultOrder) return undefined;
    return `compare: ${compare === descending ? 'descending' : 'ascending'}`;
  }
  if (typeof compareName !== 'string' || compareName === '') {
    throw new TypeError('A stored comparator needs a name, which find() checks: add { compareName: \'byAge\' } or the like.');
  }
  return `compareName: ${JSON.stringify(compareName)}`;
}

/**
 * Makes the element type of a container class.
 * @param parts - The element type, or the key and value types.
 * @param defaultOrder - Given if the container takes a comparator.
 */
export function containerType<C extends Container<unknown>>(
  name: string,
  Class: ContainerClass,
  parts: readonly Type[],
  options: StoredOrderOptions<never> = {},
  defaultOrder?: typeof ascending,
): Type<C & Nested> {
  const usage = `t.${name}(${parts.length === 1 ? 'element' : 'key, value'}, OPTIONS)`;
  for (const part of parts) checkType(part, `Each type given to t.${name}`);
  checkOptions(options, defaultOrder ? ['allocator', 'compare', 'compareName'] : ['allocator'], usage);
  const { allocator: choice, compare } = options;
  if (choice !== undefined && !['segment', 'pool', 'adaptive'].includes(choice)) {
    throw new TypeError(`The allocator option of t.${name} is 'segment', 'pool' or 'adaptive', not ${show(choice)}.`);
  }
  const order = defaultOrder && describeOrder(options, defaultOrder);
  const settings = [choice && `allocator: "${choice}"`, order].filter(Boolean).join(', ');
  const description = `${name}(${parts.join(', ')}${settings && `, { ${settings} }`})`;
  return checkLimits(new ContainerType<C & Nested>(description, parts, Class, choice, order ? { compare } : {}));
}
