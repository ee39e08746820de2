import type { Allocator } from '../allocators/allocator.js';
import { show } from '../checks.js';
import type { RawOptions } from '../storage/config.js';

/**
 * The options of every container.
 * @category Containers
 */
export interface ContainerOptions<T, A> {
  /** Where its memory comes from. The allocator's type is the element type. The default holds any value, on the heap. */
  readonly allocator?: A & Allocator<T>;
}

/** The options of a constructor call that has no items. */
export function optionsAlone(name: string, first: unknown, second: unknown): RawOptions | undefined {
  if (first === undefined || first === null) return second as RawOptions | undefined;
  // A promise or an ArrayBuffer has no keys, and would pass for empty options.
  const plain = Object.prototype.toString.call(first) === '[object Object]';
  if (plain && second === undefined && !('rebind' in (first as object))) return first as RawOptions;
  const call = typeof first === 'function' ? '(items, { compare })' : plain ? '(items, { allocator })' : '([1, 2, 3])';
  throw new TypeError(`${name} takes iterable items and then options, not ${show(first)}. Call it as new ${name}${call}.`);
}

/** The options of a copy. One that is `undefined` in `changes` stays as it was. */
export function overlay(options: RawOptions, changes: object = {}): RawOptions {
  return { ...options, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
}
