import type { Allocator } from '../allocators/allocator.js';
import { place, type AllocatorChoice } from '../allocators/placement.js';
import { StdAllocator } from '../allocators/std-allocator.js';
import { checkFunction, checkOptions, isIterable, show } from '../checks.js';
import { Feature } from '../memory/features.js';
import { Kind, type Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { Config, RawOptions } from '../storage/config.js';
import { freeWhenUnused } from '../storage/reentrancy.js';
import type { Structure } from '../storage/structure.js';
import { checkLimits, checkType } from '../types/check-type.js';
import { HandleDraft } from '../types/draft.js';
import type { Nested } from '../types/input.js';
import { ascending, descending, directionOf, type Comparator } from '../types/order.js';
import { findTraits } from '../types/traits.js';
import { TupleType } from '../types/tuple-type.js';
import { Type, type BlockSource, type Codec } from '../types/type.js';
import { Container } from './container.js';
import { structureOf } from './handle.js';
import { checkAllKept } from './item-stream.js';
import type { ContainerKind } from './kind.js';

/**
 * The options of a container's element type.
 * @category Element types
 */
export interface StoredOptions {
  /**
   * Where its memory comes from: the general allocator (`'segment'`), or a pool that every thread which finds the
   * container shares. By default a nested container uses the allocator of its parent.
   */
  readonly allocator?: AllocatorChoice;
}

/**
 * The options of an ordered container's element type.
 * @category Element types
 */
export interface StoredOrderOptions<K> extends StoredOptions {
  /** The order of the keys. */
  readonly compare?: Comparator<K>;
  /** Needed with any comparator but `ascending` and `descending`: a segment stores the name, and `find` checks it. */
  readonly compareName?: string;
}

/** A container class, whose constructor makes a handle when it is given a structure. */
type ContainerClass = new (first: never) => Container<unknown>;

/** The codec of a container type can also give a handle whose owner is a segment. */
export interface ContainerCodec<C> extends Codec<C> {
  open(header: Pointer, dispose: () => void): C;
}

function refuseDispose(): never {
  throw new TypeError('A nested container ends with its element. Erase the element, or clear() the container.');
}

/** The type of a named or nested container. Its element is a link to the container's header. */
export class ContainerType<C extends Container<unknown> = Container<unknown>> extends Type<C> {
  constructor(
    description: string,
    parts: readonly Type[],
    private readonly Class: ContainerClass,
    private readonly containerKind: ContainerKind,
    protected readonly choice: AllocatorChoice | undefined,
    private readonly options: RawOptions,
    /** Whether it keeps its elements in the order that they were written in, as no set, map or heap does. */
    readonly sequential: boolean,
    readonly element = parts.length === 1 ? parts[0] : new TupleType(parts),
  ) {
    super(description, 4, 4, Kind.Link, parts);
  }

  override get features(): Feature {
    return super.features | (this.containerKind.spec.features ?? Feature.None);
  }

  override get owning(): boolean {
    return true;
  }

  override get nests(): boolean {
    return true;
  }

  override equals(a: C, b: C): boolean {
    return !!findTraits(a) && !!findTraits(b) && a.equals(b);
  }

  bind(owner: BlockSource): ContainerCodec<C> {
    const { containerKind: kind, options, element } = this;
    const Class = this.Class as new (structure: Structure) => C;
    const placement = place(owner as Allocator<unknown>, this.choice, element);
    let config: Config | undefined;
    let heapConfig: Config | undefined;
    const structureAt = (header: Stored, dispose: () => void = refuseDispose): Structure => {
      if (!header) throw owner.space.damaged('a nested container has no header.');
      const structure = kind.open((config ??= kind.configFor(placement.allocator)), options, header as Pointer);
      structure.disposeByOwner = dispose;
      return structure;
    };
    const codec: ContainerCodec<C> = {
      pack: (items) => {
        if (!isIterable(items)) throw new TypeError(`Cannot store ${show(items)} as ${this.description}: it takes an iterable.`);
        placement.retain();
        let structure: Structure | undefined;
        try {
          structure = kind.create((config ??= kind.configFor(placement.allocator)), options, items);
          checkAllKept(items, structure.length);
          return structure.pointer;
        } catch (error) {
          structure?.destroy();
          placement.release();
          throw error;
        }
      },
      draft(value) {
        if (!(value instanceof Container)) return undefined;
        const given = structureOf(value);
        return new HandleDraft(codec, value, (header) => given.alive && given.space === owner.space && given.pointer === header);
      },
      open: (header, dispose) => new Class(structureAt(header, dispose)),
      unpack: (header) => new Class(structureAt(header)),
      copy(header) {
        heapConfig ??= kind.configFor(new StdAllocator(element));
        return new Class(kind.create(heapConfig, options, structureAt(header)));
      },
      release(header) {
        const structure = structureAt(header);
        freeWhenUnused(structure, () => {
          structure.destroy();
          owner.space.reclaim(() => placement.release());
        });
      },
      audit: (header, audit) => audit.within(this.choice, () => structureAt(header).audit(audit)),
    };
    return codec;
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

/** What few container types have. */
interface TypeExtras {
  /** Options that are a part of the type, such as a capacity. They are checked already. */
  readonly fixed?: Readonly<Record<string, number>>;
  /** The element type, where it is not among the parts. */
  readonly element?: Type;
}

/**
 * Makes the element type of a container class.
 * @param parts - The element type, or the key and value types.
 * @param defaultOrder - Given if the container takes a comparator.
 */
export function containerType<C extends Container<unknown>>(
  name: string,
  Class: ContainerClass,
  kind: ContainerKind,
  parts: readonly Type[],
  options: StoredOrderOptions<never> = {},
  defaultOrder?: typeof ascending,
  { fixed = {}, element }: TypeExtras = {},
): Type<C & Nested> {
  const usage = `t.${name}(${['', 'element, ', 'key, value, '][parts.length]}OPTIONS)`;
  for (const part of parts) checkType(part, `Each type given to t.${name}`);
  checkOptions(options, ['allocator', ...(defaultOrder ? ['compare', 'compareName'] : []), ...Object.keys(fixed)], usage);
  const { allocator: choice, compare } = options;
  if (choice !== undefined && !['segment', 'pool', 'adaptive'].includes(choice)) {
    throw new TypeError(`The allocator option of t.${name} is 'segment', 'pool' or 'adaptive', not ${show(choice)}.`);
  }
  const order = defaultOrder && describeOrder(options, defaultOrder);
  const settings = [choice && `allocator: "${choice}"`, order, ...Object.entries(fixed).map((entry) => entry.join(': '))].filter(Boolean).join(', ');
  const args = [...parts, ...(settings ? [`{ ${settings} }`] : [])].join(', ');
  const description = args ? `${name}(${args})` : name;
  const sequential = !defaultOrder && !('has' in Class.prototype);
  const forStructure = order ? { compare } : fixed;
  return checkLimits(new ContainerType<C & Nested>(description, parts, Class, kind, choice, forStructure, sequential, element));
}
