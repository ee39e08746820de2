import { createRequire } from 'node:module';
import { UnsupportedError } from '../errors.js';

export interface NativeFunction<Result> {
  (...values: unknown[]): Result;
  async(...valuesThenCallback: unknown[]): void;
}

/** The part of koffi that is used. It is declared here so that the sources compile where koffi is not installed. */
export interface Koffi {
  load(path: null): { func<Result = number>(declaration: string): NativeFunction<Result> };
  view(address: bigint, bytes: number): ArrayBuffer;
  address(view: Uint8Array): bigint;
  errno(): number;
}

export function loadKoffi(): Koffi {
  try {
    return createRequire(import.meta.url)('koffi') as Koffi;
  } catch (cause) {
    throw new UnsupportedError(
      'mapped files, shared memory and named locks need the optional dependency koffi, which could not be loaded. ' +
        'Install it with "npm install koffi", and allow native addons.',
      { cause },
    );
  }
}
