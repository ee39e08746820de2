import type { AddressSpace } from './address-space.js';

/**
 * Gives, for an address space, the version of a class whose methods see only that space's accessors.
 *
 * A method that has seen both spaces holds both ways of every access, and soon grows too large to inline. As with
 * `perKind`, only a copy of the source helps, and the build makes it: it adds `derive`, which extends the class with a copy
 * of its methods. So the class must be declared in the same file, and its methods must not use `super`.
 */
export function perSpace<Class>(Original: Class, derive = (Base: Class): Class => Base): (space: AddressSpace) => Class {
  const Copy = derive(Original);
  return (space) => (space.kind === 'heap' ? Original : Copy);
}
