import { show } from '../../checks.js';
import { StowageError } from '../../errors.js';
import { handleFor, descriptionOf } from '../../segment/objects/object-layout.js';
import { WrapperType } from '../../segment/objects/wrapper-type.js';
import type { Segment } from '../../segment/segment.js';
import type { Type } from '../../types/type.js';

/** The name or the handle of an object. */
export type Target = string | number;

export function describeTarget(target: Target): string {
  return typeof target === 'string' ? show(target) : `the object with the handle ${target}`;
}

/** The address of an object. Call it inside `core.inspect`. */
export function locate(segment: Segment, target: Target): number {
  const object = segment.store.locate(target);
  if (object !== 0) return object;
  const subject = typeof target === 'string' ? `named ${show(target)}` : `with the handle ${target}`;
  throw new StowageError(`there is no object ${subject}. "stowage inspect" lists those that there are.`);
}

/** `type` without its aliases and flyweights. */
export function unwrap(type: Type): Type {
  return type instanceof WrapperType ? unwrap(type.inner) : type;
}

/** Opens an object with the type that `parse` makes of its description, which it gives unwrapped. */
export function openObject(segment: Segment, target: Target, parse: (description: string) => Type): { object: unknown; type: Type } {
  const { core } = segment;
  const [handle, description] = core.inspect(() => {
    const address = locate(segment, target);
    return [handleFor(core.space, address), descriptionOf(core.space, address)] as const;
  });
  const type = parse(description);
  return { object: segment.fromHandle(handle, type), type: unwrap(type) };
}
