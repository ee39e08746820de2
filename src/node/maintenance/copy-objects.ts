import { slotsOf } from '../../allocators/slots.js';
import { show } from '../../checks.js';
import { ContainerType } from '../../containers/container-type.js';
import { UnsupportedError } from '../../errors.js';
import { Granule, type Stored } from '../../memory/layout.js';
import { pointerAt } from '../../memory/pointer.js';
import { At } from '../../segment/header.js';
import { PointerType } from '../../segment/objects/pointer-type.js';
import { descriptionOf, handleFor, nameOf, ObjectOffset, objectFor } from '../../segment/objects/object-layout.js';
import { WrapperType } from '../../segment/objects/wrapper-type.js';
import { SegmentAllocator } from '../../segment/segment-allocator.js';
import type { Segment } from '../../segment/segment.js';
import { MessageQueue } from '../../sync/message-queue.js';
import { PrimitiveType } from '../../sync/primitive-type.js';
import type { Primitive } from '../../sync/primitive.js';
import { SyncOffset, type SyncBlock } from '../../sync/sync-block.js';
import { string } from '../../types/bodies.js';
import { RecordType } from '../../types/record-type.js';
import type { Codec, Type } from '../../types/type.js';
import { TypeRestorer, type RestoreRules } from './restoring-type.js';

/** Adding it to a handle changes the serial and keeps the link. */
const NEXT_SERIAL = 2 ** 32;

type Translate = (value: unknown) => unknown;

function holdsPointers(type: Type): boolean {
  return type instanceof PointerType || type.parts.some(holdsPointers);
}

/** Copies every object of one segment into an empty one, through the types that their descriptions give. */
class ObjectCopier implements RestoreRules {
  private readonly restorer = new TypeRestorer(this);
  private readonly types = new Map<string, Type>();
  /** By their addresses in the source: the copies of the objects, and of the locks and queues that elements share. */
  private readonly objects = new Map<number, number>();
  private readonly sharedPrimitives = new Map<number, Stored>();
  private readonly translators = new Map<Type, Translate>();
  /** The object that is being copied. */
  private current = 0;

  constructor(private readonly source: Segment, private readonly target: Segment, readonly advance: () => void) {}

  run(): void {
    const { source, target, objects } = this;
    // With new serials, a handle that was kept from the old file dangles instead of leading to some other object.
    target.core.reserveSerials(source.core.space.word(At.Serials));
    // All objects get their handles first, since a pointer may lead to a newer object, or round a cycle.
    for (const object of source.store.directory.list()) {
      const { size, description, features } = this.typeOf(object);
      target.core.useFeatures(features);
      const copy = target.core.allocate(ObjectOffset.Value + size);
      target.core.atomically(() => target.store.directory.add(copy, source.store.directory.keyOf(object), description));
      objects.set(object, copy);
    }
    const general = slotsOf(new SegmentAllocator(target, string));
    for (const [object, copy] of objects) {
      this.current = object;
      const slots = general.rebind(this.typeOf(object));
      const value = source.store.slotsFor(object).load(pointerAt(object + ObjectOffset.Value), 0);
      slots.put(pointerAt(copy + ObjectOffset.Value), 0, slots.pack(this.translatorFor(slots.type)(value)));
      this.advance();
    }
  }

  packPrimitive(value: unknown, codec: Codec<Primitive>, type: Type): Stored {
    const block = (value as Primitive).life as SyncBlock;
    if (block.space === this.target.core.space) return codec.pack(value);
    const known = this.sharedPrimitives.get(block.address);
    if (known !== undefined) return codec.pack(codec.unpack(known));
    const stored = codec.pack(null);
    const copy = codec.unpack(stored);
    if (value instanceof MessageQueue) {
      const translate = this.translatorFor(type.parts[0]);
      for (const [priority, message] of value.core.messages) (copy as MessageQueue<unknown>).send(translate(message), { priority });
    } else {
      // The words hold a semaphore's permits, and the id of a dead owner, of whom the next one must still be told.
      const words = block.space.u8.subarray(block.body, block.address + block.allocator.type.size);
      this.target.core.space.u8.set(words, (copy.life as SyncBlock).body);
    }
    if (block.space.word(block.address + SyncOffset.References) > 1) this.sharedPrimitives.set(block.address, stored);
    return stored;
  }

  keepsDangling(): boolean {
    return true;
  }

  checkOwnOrder(type: Type): void {
    if (!holdsPointers(type.parts[0])) return;
    const { space } = this.source.core;
    const name = nameOf(space, this.current);
    const subject = name === undefined ? `the object with the handle ${handleFor(space, this.current)}` : show(name);
    throw new UnsupportedError(
      `cannot rebuild the ${type.description} in ${subject}: the pointers in its keys would change, and only the program's ` +
        'own comparator knows their new order. Empty it before compacting, and fill it again afterwards.',
    );
  }

  private typeOf(object: number): Type {
    const description = descriptionOf(this.source.core.space, object);
    if (!this.types.has(description)) this.types.set(description, this.restorer.parse(description));
    return this.types.get(description)!;
  }

  private translateHandle(handle: number): number {
    const { space } = this.target.core;
    const copy = this.objects.get(objectFor(this.source.core.space, handle));
    if (copy !== undefined) return handleFor(space, copy);
    // A dangling pointer keeps its number, unless by chance a new object has it.
    return objectFor(space, handle) === 0 ? handle : (handle + NEXT_SERIAL) % 2 ** 53;
  }

  /** What replaces the pointers in a value of `type` by the new handles. */
  private translatorFor(type: Type): Translate {
    if (!this.translators.has(type)) this.translators.set(type, this.createTranslator(type));
    return this.translators.get(type)!;
  }

  private createTranslator(type: Type): Translate {
    // The messages of a queue are translated by `packPrimitive`.
    if (!holdsPointers(type) || type instanceof PrimitiveType) return (value) => value;
    if (type instanceof PointerType) return (handle) => (handle === null ? null : this.translateHandle(handle as number));
    if (type instanceof WrapperType) return this.translatorFor(type.inner);
    if (type instanceof RecordType) {
      const fields = type.parts.map((part) => this.translatorFor(part));
      return (value) => type.join(type.split(value)!.map((field, i) => fields[i](field)));
    }
    const translate = this.translatorFor(type instanceof ContainerType ? type.element : type.parts[0]);
    return (elements) => (Array.isArray(elements) ? elements.map(translate) : mapLazily(elements as SizedIterable, translate));
  }
}

type SizedIterable = Iterable<unknown> & { readonly size: number };

function mapLazily(elements: SizedIterable, translate: Translate): SizedIterable {
  return {
    size: elements.size,
    *[Symbol.iterator]() {
      for (const element of elements) yield translate(element);
    },
  };
}

/** Copies all objects of `source`, which has been validated and which nobody changes meanwhile, into the empty `target`. */
export function copyObjects(source: Segment, target: Segment, onProgress: (usedBytes: number) => void): void {
  const copier = new ObjectCopier(source, target, () => onProgress(target.core.heap.used * Granule.Bytes));
  source.read(() => target.core.burst(() => copier.run()));
}
