import { Kind } from './layout.js';

/**
 * Makes a table of hot loops, indexed by `Kind`: one entry for each numeric kind, and one for plain arrays.
 *
 * An engine specialises a function for the arrays that it has seen, and a loop that has seen many kinds runs several
 * times slower. Closures of one function share that history, so only a copy of the source helps. The build makes the
 * copies: it repeats the one argument of each call to this function. Without that step the result is right, but slow.
 */
export function perKind<Loops>(...copies: (() => Loops)[]): readonly Loops[] {
  return Array.from({ length: Kind.Reference + 1 }, (_, kind) => copies[kind % copies.length]());
}
