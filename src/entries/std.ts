/**
 * The containers under their C++ names.
 * @module stowage/std
 */

/// <reference lib="esnext.disposable" preserve="true" />

export { Vector as vector } from '../containers/sequences/vector.js';

export * from './parts/associative-std.js';
export * from './parts/sequences-std.js';
