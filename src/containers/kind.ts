import { checkAllocator, type Allocator } from '../allocators/allocator.js';
import { slotsOf, type Slots } from '../allocators/slots.js';
import { isDefaultAllocator, StdAllocator } from '../allocators/std-allocator.js';
import { checkOptions, isIterable } from '../checks.js';
import type { Feature } from '../memory/features.js';
import { NULL, type Pointer } from '../memory/pointer.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import { outOfLine } from '../out-of-line.js';
import type { Config, RawOptions, StructureClass, Variant } from '../storage/config.js';
import { Structure } from '../storage/structure.js';
import { optionsAlone } from './options.js';

/** What a container class says about itself. */
export interface KindSpec<S extends Structure> extends Variant {
  /** The options besides `allocator`. */
  readonly options?: readonly string[];
  readonly Plain: StructureClass<S>;
  readonly Heap: StructureClass<S>;
  /** The name of the segment copy in segment-structures.ts. A program without segments is bundled without that file. */
  readonly segment: string;
  /** The flags that a segment needs in order to hold it, if format 1 lacks it. */
  readonly features?: Feature;
  /** Checks the allocator's type, and gives the slots of the element type, if they are not the allocator's own. */
  readonly elementSlots?: (slots: Slots, name: string) => Slots;
}

/** What `setDefaultAllocator` chose, rebound to `t.any`. */
export const defaults: { allocator: Allocator<unknown> | undefined } = { allocator: undefined };

/** A container class, as the library sees it. It picks the storage by the allocator, and makes the structure. */
export class ContainerKind<S extends Structure = Structure> {
  readonly optionNames: readonly string[];
  private readonly usage: string;
  /** The config of the default allocator, once there is one. */
  plainConfig: Config | undefined = undefined;

  constructor(readonly spec: KindSpec<S>) {
    this.optionNames = ['allocator', ...(spec.options ?? [])];
    this.usage = `new ${spec.name}(items?, OPTIONS)`;
  }

  /** What `construct` does when it has arguments. */
  constructFrom(first: unknown, second: unknown): S {
    outOfLine(this);
    if (first instanceof Structure) return first as S;
    const items = isIterable(first) ? first : undefined;
    const options = items === undefined ? optionsAlone(this.spec.name, first, second) : (second as RawOptions | undefined);
    checkOptions(options, this.optionNames, this.usage);
    return this.create(this.configFor(options?.allocator), options ?? NO_OPTIONS, items);
  }

  /** A new structure of `items`. If it throws, it has kept nothing. */
  create(config: Config, options: RawOptions, items: Iterable<unknown> | undefined): S {
    const structure = new config.Class(config as never, NULL) as S;
    try {
      structure.setOptions(options);
      if (items !== undefined) structure.addAll(items);
    } catch (error) {
      if (structure.alive) structure.destroy();
      throw error;
    }
    return structure;
  }

  /** The structure of a named or nested container. */
  open(config: Config, options: RawOptions, header: Pointer): S {
    const structure = config.Class.open(config, header) as S;
    structure.setOptions(options);
    return structure;
  }

  configFor(allocator = defaults.allocator): Config {
    outOfLine(this);
    if (allocator === undefined) return (this.plainConfig ??= this.createConfig(new StdAllocator()));
    checkAllocator(allocator, 'The allocator option');
    return slotsOf(allocator).memo(this, () => this.createConfig(allocator));
  }

  private createConfig(allocator: Allocator<unknown>): Config {
    const { spec } = this;
    const { structures } = allocator.space as Partial<SegmentSpace>;
    const Class = (structures ? structures[spec.segment] : isDefaultAllocator(allocator) ? spec.Plain : spec.Heap) as StructureClass;
    const slots = spec.elementSlots?.(slotsOf(allocator), spec.name) ?? slotsOf(allocator);
    const layout = Class.layout(spec);
    const config: KindConfig = {
      kind: this, variant: spec, Class, layout, allocator, slots,
      headers: Class.headersFor(slots, layout, spec),
      shared: Class.prepare?.(slots, spec),
    };
    return config;
  }
}

const NO_OPTIONS: RawOptions = {};

/**
 * The structure for the arguments of a constructor. Given a structure, the constructor makes a handle on it.
 * @inline
 */
export function construct<S extends Structure>(kind: ContainerKind<S>, first: unknown, second: unknown): S {
  return first === undefined && second === undefined && defaults.allocator === undefined
    ? withNoOptions(new kind.spec.Plain((kind.plainConfig ?? kind.configFor(undefined)) as never, NULL))
    : kind.constructFrom(first, second);
}

/** @inline */
function withNoOptions<S extends Structure>(structure: S): S {
  return (structure.setOptions(NO_OPTIONS), structure);
}

interface KindConfig extends Config {
  readonly kind: ContainerKind;
}

export function kindOf<S extends Structure>(structure: S): ContainerKind<S> {
  return (structure.config as KindConfig).kind as ContainerKind<S>;
}
