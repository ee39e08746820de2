import { checkAllocator, type Allocator } from '../../allocators/allocator.js';
import { slotsOf, type Slots } from '../../allocators/slots.js';
import { StdAllocator } from '../../allocators/std-allocator.js';
import { checkOptions } from '../../checks.js';
import { heapHeaders, type HeaderBytes } from '../../memory/header.js';
import type { Pointer } from '../../memory/pointer.js';
import { BlockType } from '../../types/block-type.js';

/**
 * The options of every container.
 * @category Containers
 */
export interface ContainerOptions<T, A> {
  /** Where its memory comes from. The allocator's type is the element type. The default holds any value, on the heap. */
  readonly allocator?: A & Allocator<T>;
}

/** Options as they arrive from a user, of whatever container. */
export interface RawOptions {
  readonly allocator?: Allocator<unknown>;
  readonly [name: string | symbol]: unknown;
}

/** Whether two sets of options agree in all but the allocator. */
export function sameOptions(a: RawOptions, b: RawOptions): boolean {
  const agree = (name: string | symbol): boolean => name === 'allocator' || a[name] === b[name];
  return Reflect.ownKeys(a).every(agree) && Reflect.ownKeys(b).every(agree);
}

/** What all containers with the same class and options share, so that each of them stays small. */
export interface Plan<Core = unknown> {
  readonly blueprint: Blueprint<Core>;
  readonly options: RawOptions;
  readonly allocator: Allocator<unknown>;
  readonly slots: Slots;
  readonly headers: Allocator<unknown>;
  /** Whatever the structure works with. */
  readonly core: Core;
}

/** What a container class tells its base class about itself. */
export class Blueprint<Core = unknown> {
  readonly optionNames: readonly string[];
  private readonly usage: string;
  private readonly headerType: BlockType;
  private defaultPlan: Plan<Core> | undefined = undefined;

  /**
   * @param ownOptions - The options besides `allocator`.
   * @param createCore - Checks those options, and allocates nothing.
   * @param elementSlots - Checks the allocator's type, and gives the slots of the container's element type.
   */
  constructor(
    readonly name: string,
    readonly headerBytes: HeaderBytes,
    ownOptions: readonly string[],
    private readonly createCore: (slots: Slots, options: RawOptions) => Core,
    private readonly elementSlots = (slots: Slots, _name: string): Slots => slots,
  ) {
    this.optionNames = ['allocator', ...ownOptions];
    this.usage = `new ${name}(items?, OPTIONS)`;
    this.headerType = new BlockType(`${name} legacy header`, headerBytes, heapHeaders(headerBytes), (space, header) => {
      space.header(header).reset(0, headerBytes);
    });
  }

  planFor(options: RawOptions | undefined): Plan<Core> {
    if (options === undefined) return (this.defaultPlan ??= this.createPlan(new StdAllocator(), {}));
    checkOptions(options, this.optionNames, this.usage);
    const { allocator = this.planFor(undefined).allocator } = options;
    checkAllocator(allocator, 'The allocator option');
    // A comparator is often a new closure each time, so its plan is held weakly.
    const plans = slotsOf(allocator).memo(this, () => new WeakMap<object, Plan<Core>>());
    const callback = options.compare ?? options.hash;
    const key = typeof callback === 'function' ? callback : this;
    let plan = plans.get(key);
    if (!plan || !sameOptions(options, plan.options)) plans.set(key, (plan = this.createPlan(allocator, { ...options })));
    return plan;
  }

  private createPlan(allocator: Allocator<unknown>, options: RawOptions): Plan<Core> {
    const slots = this.elementSlots(slotsOf(allocator), this.name);
    const headers = slots.rebind(this.headerType).allocator;
    return { blueprint: this, options, allocator, slots, headers, core: this.createCore(slots, options) };
  }
}

/** The containers of one stored type under one owner. */
export interface Site {
  readonly options: RawOptions;
  /** Filled in by the first handle. */
  plan?: Plan;
}

/** Passed to a constructor in place of items, to get a handle on a named or nested container. */
export class Adoption {
  /**
   * @param header - The container's header, or `NULL` to make an empty container.
   * @param dispose - What `dispose()` on the handle does: only the owner may free the container.
   */
  constructor(readonly site: Site, readonly header: Pointer, readonly dispose: () => void) {}
}
