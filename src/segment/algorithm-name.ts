import { checkFunction, show } from '../checks.js';
import { SegmentFormatError, UnsupportedError } from '../errors.js';
import { At } from './header.js';
import type { CustomAlgorithm } from './memory/custom-fit.js';
import { Tlsf } from './memory/tlsf.js';

/** The name of a custom algorithm follows the free-list table, as ASCII that is padded with zeros to this length. */
export const ALGORITHM_NAME_BYTES = 64;
const VALID_NAME = /^[ -~]{1,64}$/;

export function checkAlgorithm(algorithm: CustomAlgorithm | undefined): void {
  if (algorithm === undefined) return;
  if (typeof algorithm !== 'object' || algorithm === null) {
    throw new TypeError(`algorithm must be an object with a name and a method choose, not ${show(algorithm)}. A built-in one needs no option.`);
  }
  const { name, choose } = algorithm;
  if (typeof name !== 'string' || !VALID_NAME.test(name)) {
    throw new TypeError(`The name of an algorithm must be 1 to 64 printable ASCII characters, not ${show(name)}.`);
  }
  checkFunction(choose, 'The choose of an algorithm');
}

function nameField(buffer: ArrayBufferLike, byteOffset: number, maxSize: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset + At.Table + Tlsf.tableBytes(maxSize), ALGORITHM_NAME_BYTES);
}

export function writeAlgorithmName(buffer: ArrayBufferLike, byteOffset: number, maxSize: number, { name }: CustomAlgorithm): void {
  nameField(buffer, byteOffset, maxSize).set(Array.from(name, (character) => character.charCodeAt(0)));
}

/** Throws unless `given` is the custom algorithm that the segment was made with. */
export function checkAlgorithmName(buffer: ArrayBufferLike, byteOffset: number, maxSize: number, given: CustomAlgorithm | undefined): void {
  const name = String.fromCharCode(...nameField(buffer, byteOffset, maxSize)).replace(/\0+$/, '');
  if (!VALID_NAME.test(name)) throw new SegmentFormatError('the segment is damaged: the name of its memory algorithm cannot be read.');
  if (given?.name === name) return;
  throw new UnsupportedError(
    `this segment was made with the custom memory algorithm ${JSON.stringify(name)}${given ? `, not ${JSON.stringify(given.name)}` : ''}. ` +
      'Open it from a program that has that algorithm, with the option { algorithm }.',
  );
}
