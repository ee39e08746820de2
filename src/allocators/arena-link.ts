import { BlockType } from '../types/block-type.js';
import { rebound, type Allocator } from './allocator.js';

/** What those who depend on an arena need from it. */
export interface ArenaLink {
  /** Called whenever the arena is about to free everything, so that whoever holds its blocks can forget them. */
  readonly listeners: (() => void)[];
  /** Notes that its elements hold `change` more references to `key`, such as a flyweight outside it. `release` drops one. */
  hold(key: unknown, change: number, release: () => void): void;
}

/**
 * Finds the arena under a stack of allocators: an arena that is rebound to this type stores itself in it. `rebind` is the
 * only call that a user's allocator is sure to pass on.
 */
export class ArenaProbe extends BlockType {
  arena: ArenaLink | undefined = undefined;

  constructor() {
    super('arena probe', 0, () => ({}));
  }
}

/** The nearest arena that an allocator's memory comes from, if any. */
export function arenaOf(allocator: Allocator<unknown>): ArenaLink | undefined {
  const probe = new ArenaProbe();
  rebound(allocator, probe);
  return probe.arena;
}

/** Has `listener` called whenever an arena under `allocator` is about to free everything, and tells whether there is one. */
export function watchArena(allocator: Allocator<unknown>, listener: () => void): boolean {
  return arenaOf(allocator)?.listeners.push(listener) !== undefined;
}
