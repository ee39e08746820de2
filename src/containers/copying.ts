// Copies, assignments and swaps, which are the same for every structure.

import { checkAllocator, type Allocator } from '../allocators/allocator.js';
import { StdAllocator } from '../allocators/std-allocator.js';
import { checkOptions } from '../checks.js';
import type { RawOptions } from '../storage/config.js';
import { whileLocked, whilePinned } from '../storage/reentrancy.js';
import type { Structure } from '../storage/structure.js';
import { directionOf, type Comparator } from '../types/order.js';
import { kindOf } from './kind.js';
import { overlay } from './options.js';

/** A copy of `source`, with the same options unless `changes` gives others. */
export function copyOf<S extends Structure>(source: S, changes: object | undefined): S {
  const kind = kindOf(source);
  checkOptions(changes, kind.optionNames, `${kind.spec.name}.clone(OPTIONS)`);
  source.checkLive();
  const options = overlay({ ...source.getOptions(), allocator: source.config.allocator }, changes);
  const { allocator } = options;
  return whileLocked(source, () => kind.create(kind.configFor(allocator), options, itemsFor(source, allocator!)));
}

/** The elements, for a copy on `allocator`. `t.any` takes nested containers by reference, so it gets ones that last. */
export function itemsFor(source: Structure, allocator: Allocator<unknown>): Iterable<unknown> {
  checkAllocator(allocator, 'The allocator option');
  const { type, owning } = source.slots;
  const byReference = owning && !allocator.type.portable && allocator.type.description !== type.description;
  return byReference ? copyOf(source, { allocator: new StdAllocator(type) }) : source;
}

/** Replaces the elements. If it throws, nothing has changed. */
export function assign(target: Structure, items: Iterable<unknown>): void {
  whilePinned(target, () => {
    const replacement = kindOf(target).create(target.config, lockingOptions(target), items);
    try {
      target.checkIdle();
      // A tree's comparator goes with its nodes, and the target must not be left with the one that locks it.
      replacement.setOptions(target.getOptions());
      target.exchange(replacement);
    } finally {
      replacement.destroy();
    }
  });
}

/** The options of `target`, with callbacks that lock it, for a structure that is built to take its place. */
function lockingOptions(target: Structure): RawOptions {
  const options: Record<string, unknown> = { ...target.getOptions() };
  for (const [name, option] of Object.entries(options)) {
    if (typeof option !== 'function' || directionOf(option as Comparator<unknown>) !== 0) continue;
    options[name] = (...args: unknown[]): unknown => whileLocked(target, () => option(...args));
  }
  return options;
}

/** Exchanges the elements, and the comparators with them, of two containers of one class. If it throws, nothing has changed. */
export function swap(a: Structure, b: Structure): void {
  a.checkUnused();
  b.checkUnused();
  if (a.isSame(b)) return;
  const ofA = a.getOptions();
  const ofB = b.getOptions();
  const sameOptions = Object.keys({ ...ofA, ...ofB }).every((name) => ofA[name] === ofB[name]);
  if (!sameOptions && (a.disposeByOwner || b.disposeByOwner)) {
    throw new TypeError('The order of a named or nested container is fixed, so swap needs the same in both.');
  }
  if (a.sharesWith(b)) a.exchange(b);
  else whileLocked(a, () => whileLocked(b, () => swapByCopy(a, b)));
  if (sameOptions) return;
  replaceOptions(a, ofA, ofB);
  replaceOptions(b, ofB, ofA);
}

function swapByCopy(a: Structure, b: Structure): void {
  const forA = copyOf(b, { allocator: a.config.allocator });
  try {
    const forB = copyOf(a, { allocator: b.config.allocator });
    a.exchange(forA);
    b.exchange(forB);
    forB.destroy();
  } finally {
    forA.destroy();
  }
}

function replaceOptions(structure: Structure, before: RawOptions, after: RawOptions): void {
  structure.setOptions(after);
  structure.space.onRollback(() => structure.setOptions(before));
}
