import type { Allocator } from '../../allocators/allocator.js';
import { PoolSurvey } from '../../allocators/pools/pool-survey.js';
import { slotsOf, type Slots } from '../../allocators/slots.js';
import { figure, show } from '../../checks.js';
import type { ContainerCodec } from '../../containers/container-type.js';
import { DisposedError, SegmentFormatError, StowageError } from '../../errors.js';
import type { Audit } from '../../memory/audit.js';
import type { Stored } from '../../memory/layout.js';
import { pointerAt, type Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { pause } from '../../sync/memory-host.js';
import { checkType } from '../../types/check-type.js';
import { Type } from '../../types/type.js';
import type { SegmentCore } from '../core.js';
import { Directory, UNIQUE, type Key } from './directory.js';
import { Flyweights } from './flyweights.js';
import { initialValue } from './initial-value.js';
import { parseType } from './parse-type.js';
import { checkHandle, danglingError, descriptionOf, handleFor, ObjectOffset, objectFor, TypeCheck } from './object-layout.js';
import { Identity, Ref } from './ref.js';

const MAX_NAME_LENGTH = 1024;
/** Bounds the memory that a segment with very many types takes in each thread. */
const MAX_PARSED_TYPES = 256;
/** How long a header may look damaged before it counts as such: far longer than a running thread takes to finish changing one. */
const SETTLING_MS = 500;
const RETRY_MS = 1;

/** The objects behind the containers and locks that were handed out. A `Ref` knows its own. */
const identities = /* @__PURE__ */ new WeakMap<object, Identity>();

/** A type, made ready for one segment. */
interface Binding {
  readonly slots: Slots;
  readonly types: TypeCheck;
}

export function checkName(name: unknown): string {
  if (typeof name !== 'string') throw new TypeError(`The name of an object must be a string, not ${show(name)}.`);
  if (name.length > 0 && name.length <= MAX_NAME_LENGTH) return name;
  throw new RangeError(`A name may have 1 to ${figure(MAX_NAME_LENGTH)} characters; this has ${figure(name.length)}.`);
}

/**
 * The objects of a segment, with their values. A value is built before its object enters the directory and is freed
 * after it has left, so no user code runs in an atomic section, and a thread that dies meanwhile only leaks.
 */
export class ObjectStore {
  readonly directory: Directory;
  readonly flyweights: Flyweights;
  private readonly space: SegmentSpace;
  private readonly bindings = new WeakMap<Type, Binding>();
  private readonly parsed = new Map<string, Type>();

  constructor(private readonly core: SegmentCore, private readonly general: Allocator<string>) {
    this.space = core.space;
    this.directory = new Directory(core, slotsOf(general));
    this.flyweights = Flyweights.install(core, slotsOf(general));
  }

  find(key: Key, type: Type): object | undefined {
    return this.open(this.bind(type), () => this.directory.find(key, type.description));
  }

  fromHandle(handle: number, type: Type): object {
    checkHandle(handle);
    const found = this.open(this.bind(type), () => objectFor(this.space, handle));
    if (!found) throw danglingError(handle);
    return found;
  }

  construct(key: Key, type: Type, initial: unknown): object {
    const { core } = this;
    const { slots } = this.bind(type);
    core.checkWritable();
    return core.selfContained(() => {
      core.inspect(() => this.checkFree(key, type));
      const stored = slots.pack(initial === undefined ? initialValue(type) : initial);
      try {
        return core.atomically(() => this.enter(key, slots, stored));
      } catch (error) {
        slots.release(stored);
        throw error;
      }
    });
  }

  /** Holding the allocator lock while the value is built means that, of threads that race, only one builds it. */
  findOrConstruct(key: Key, type: Type, initial: unknown): object {
    const constructIfAbsent = (): object | undefined =>
      this.directory.find(key, type.description) === 0 ? this.construct(key, type, initial) : undefined;
    for (;;) {
      const object = this.find(key, type) ?? this.core.selfContained(() => this.core.burst(constructIfAbsent));
      if (object) return object;
    }
  }

  handleOf(object: unknown): number {
    this.core.checkOpen();
    const identity = this.identify(object);
    identity.live();
    return handleFor(this.space, identity.address);
  }

  destroy(target: unknown): boolean {
    const known = typeof target === 'string' || typeof target === 'number' || target instanceof Type;
    return known ? this.remove(() => this.locate(target)) : this.removeIfAlive(this.identify(target));
  }

  rename(name: string, newName: string): void {
    const { core, directory } = this;
    core.checkWritable();
    core.selfContained(() => core.atomically(() => {
      const object = this.named(name);
      if (newName === name) return;
      if (this.locate(newName) !== 0) throw new StowageError(`the segment has an object named ${show(newName)} already. Destroy it first.`);
      directory.rename(object, newName);
    }));
  }

  /** The description of the type of a named object, which must exist. */
  describe(name: string): string {
    return this.core.inspect(() => descriptionOf(this.space, this.named(name)));
  }

  /** Replaces a named object by one of the type `to`, whose value `convert` makes of the old one. Call it in a transaction. */
  replace(name: string, from: Type, to: Type, convert: (value: unknown) => unknown): object {
    const [old, fresh] = [this.bind(from), this.bind(to).slots];
    const object = this.named(name);
    old.types.check(object);
    this.space.checkRange(object, ObjectOffset.Value + from.size);
    const identity = new Identity(this.space, object);
    const stored = fresh.pack(convert(old.slots.load(identity.live(), 0)));
    // `convert` is the user's code. If it has destroyed or renamed the object, one of these throws.
    identity.live();
    this.named(name);
    this.removeIfAlive(identity, old.slots);
    return this.enter(name, fresh, stored);
  }

  /** The object with a name or a handle, or the unique one of a type, or 0. Call it inside `core.inspect`. */
  locate(target: string | number | Type): number {
    if (typeof target === 'string') return this.directory.find(checkName(target), '');
    if (target instanceof Type) return this.directory.find(UNIQUE, target.description);
    checkHandle(target);
    return objectFor(this.space, target);
  }

  /** The slots of an object's type, as rebuilt from its description. */
  slotsFor(object: number): Slots {
    const { parsed } = this;
    const description = descriptionOf(this.space, object);
    if (!parsed.has(description)) {
      if (parsed.size === MAX_PARSED_TYPES) parsed.clear();
      parsed.set(description, parseType(description));
    }
    return this.bind(parsed.get(description)!).slots;
  }

  /** Checks the shared pools, and lists their blocks. */
  surveyPools(): PoolSurvey {
    return new PoolSurvey(this.general);
  }

  /** Checks every object, flyweight and shared pool, and claims their blocks. */
  audit(audit: Audit, pools = this.surveyPools()): void {
    const { directory } = this;
    const objects = directory.list();
    directory.audit(objects, audit);
    this.flyweights.audit(audit, parseType, () => objects.forEach((object) => this.auditValue(object, audit)));
    pools.claimBlocks(audit);
  }

  /** Checks an object's value, and claims its blocks. */
  auditValue(object: number, audit: Audit): void {
    const slots = this.slotsFor(object);
    audit.claim(pointerAt(object), ObjectOffset.Value + slots.type.size);
    try {
      slots.audit(pointerAt(object + ObjectOffset.Value), 0, 1, audit);
    } catch (error) {
      throw error instanceof DisposedError ? this.space.damaged('an object links to the header of a container that has ended.') : error;
    }
  }

  private bind(type: Type): Binding {
    let binding = this.bindings.get(type);
    if (binding === undefined) {
      checkType(type, 'The type of an object');
      binding = { slots: slotsOf(this.general.rebind(type)), types: new TypeCheck(this.space, type.description) };
      this.bindings.set(type, binding);
    }
    return binding;
  }

  private named(name: string): number {
    const object = this.locate(name);
    if (object === 0) throw new StowageError(`the segment has no object named ${show(name)}. names() lists those that it has.`);
    return object;
  }

  private identify(object: unknown): Identity {
    const identity = object instanceof Ref ? object.identity : identities.get(object as object);
    if (identity?.space === this.space) return identity;
    throw new TypeError(
      identity
        ? 'The object belongs to another segment.'
        : `Expected an object that this segment constructed or found, not ${show(object)}. ` +
          'A container that is nested, or was made with new, is not one: swap() its elements into one from constructAnonymous.',
    );
  }

  /**
   * Opening a container checks its header, which another thread may be halfway through changing, since finding takes
   * none of the user's locks. So in shared memory a header counts as damaged only if it stays that way.
   */
  private open({ slots, types }: Binding, locate: () => number): object | undefined {
    let opening = false;
    const look = (): object | undefined => {
      opening = false;
      const object = locate();
      if (object === 0) return undefined;
      types.check(object);
      this.space.checkRange(object, ObjectOffset.Value + slots.type.size);
      opening = true;
      return this.handleOn(object, slots);
    };
    for (let deadline: number | undefined; ; ) {
      try {
        return this.core.inspect(look);
      } catch (error) {
        deadline ??= performance.now() + SETTLING_MS;
        if (!(opening && this.core.backing.shared && error instanceof SegmentFormatError) || performance.now() > deadline) throw error;
        pause(RETRY_MS);
      }
    }
  }

  private handleOn(object: number, slots: Slots): object {
    const identity = new Identity(this.space, object);
    const destroy = (): void => void (identity.alive && this.removeIfAlive(identity, slots));
    const codec = slots.codec as Partial<ContainerCodec<object>>;
    if (!codec.open) return new Ref(identity, slots, destroy);
    const handle = codec.open(slots.peek(identity.live(), 0) as Pointer, destroy);
    identities.set(handle, identity);
    return handle;
  }

  private checkFree(key: Key, { description }: Type): void {
    if (this.directory.find(key, description) === 0) return;
    const [subject, method] = key === UNIQUE ? [`a unique ${description}`, 'Unique'] : [`an object named ${show(key)}`, ''];
    throw new StowageError(`the segment has ${subject} already. Destroy it first, or use findOrConstruct${method}.`);
  }

  private enter(key: Key, slots: Slots, stored: Stored): object {
    // Another thread may have taken the key while the value was built.
    this.checkFree(key, slots.type);
    const object = this.core.allocate(ObjectOffset.Value + slots.type.size);
    try {
      this.core.useFeatures(slots.type.features);
      slots.put(pointerAt(object + ObjectOffset.Value), 0, stored);
      this.directory.add(object, key, slots.type.description);
    } catch (error) {
      this.core.deallocate(object);
      throw error;
    }
    return this.handleOn(object, slots);
  }

  private removeIfAlive(identity: Identity, slots?: Slots): boolean {
    return this.remove(() => (identity.alive ? identity.address : 0), slots);
  }

  private remove(locate: () => number, known?: Slots): boolean {
    return this.core.selfContained(() => this.unlinkAndFree(locate, known));
  }

  private unlinkAndFree(locate: () => number, known: Slots | undefined): boolean {
    const removed = this.core.atomically(() => {
      const object = locate();
      if (object === 0) return undefined;
      const slots = known ?? this.slotsFor(object);
      this.space.checkRange(object, ObjectOffset.Value + slots.type.size);
      const stored = slots.peek(pointerAt(object + ObjectOffset.Value), 0);
      this.directory.remove(object);
      this.core.deallocate(object);
      return { slots, stored };
    });
    removed?.slots.release(removed.stored);
    return removed !== undefined;
  }
}
