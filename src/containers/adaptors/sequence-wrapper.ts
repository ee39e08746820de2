import { PLAIN } from '#storage';
import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import type { Audit } from '../../memory/audit.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { Config, HeaderLayout, Variant } from '../../storage/config.js';
import { whileLocked } from '../../storage/reentrancy.js';
import { Structure } from '../../storage/structure.js';
import type { ContainerKind } from '../kind.js';
import type { IndexedStructure } from '../sequences/indexed-structure.js';

/** The variant of a {@link SequenceWrapper}. */
export interface WrapperVariant extends Variant {
  readonly sequence: ContainerKind;
}

/** A structure that is stored as a vector or a deque, whose header and lock are its own. `shared` is that sequence's config. */
export abstract class SequenceWrapper<T = unknown> extends Structure<T, Config> {
  readonly sequence: IndexedStructure<T>;

  constructor(config: Config<Config>, header: Pointer, given: IndexedStructure<T> | undefined) {
    super(config);
    const { shared } = config;
    this.disposeByOwner = undefined;
    const sequence = given ?? (header ? shared.Class.open(shared, header) : new shared.Class(shared as never, NULL));
    this.sequence = sequence as IndexedStructure<T>;
  }

  static layout({ sequence: { spec } }: WrapperVariant): HeaderLayout {
    return spec.Plain.layout(spec);
  }

  static prepare({ allocator }: Slots, { name, sequence }: WrapperVariant): Config {
    const config = sequence.configFor(allocator);
    // The sequence's errors are to name the container that the user sees.
    return { ...config, variant: { ...config.variant, name } };
  }

  static headersFor({ allocator }: Slots, _layout: HeaderLayout, { sequence }: WrapperVariant): Allocator<unknown> {
    return sequence.configFor(allocator).headers;
  }

  /** On plain storage all handles share the wrapper, as they do any structure. */
  static open(config: Config, header: Pointer): Structure {
    return PLAIN ? (header as unknown as Structure) : (new config.Class(config as never, header) as Structure);
  }

  get pointer(): Pointer {
    return PLAIN ? (this as unknown as Pointer) : this.sequence.pointer;
  }

  get alive(): boolean {
    return this.sequence.alive;
  }

  get locked(): boolean {
    return this.sequence.locked;
  }

  checkLive(): void {
    this.sequence.checkLive();
  }

  checkIdle(): void {
    this.sequence.checkIdle();
  }

  lock(): void {
    this.sequence.lock();
  }

  unlock(): void {
    this.sequence.unlock();
  }

  isSame(other: object): boolean {
    return this.sequence.isSame((other as Partial<SequenceWrapper>).sequence ?? other);
  }

  reset(): void {
    this.sequence.reset();
  }

  checkHeader(): void {
    this.sequence.checkHeader();
  }

  override destroy(): void {
    this.sequence.destroy();
  }

  override audit(audit: Audit): void {
    this.sequence.audit(audit);
    whileLocked(this, () => this.auditBlocks(audit));
  }

  // `destroy` leaves both to the sequence.

  protected freeBlocks(): void {}

  protected freeHeader(): void {}
}
