import { createRequire } from 'node:module';
import { UnsupportedError } from '../../errors.js';
import type { Address } from './system.js';

export interface NativeFunction<Result = number> {
  (...values: unknown[]): Result;
  async(...valuesThenCallback: unknown[]): void;
}

export interface Library {
  func<Result = number>(declaration: string): NativeFunction<Result>;
}

/** The part of koffi that is used. It is declared here so that the sources compile where koffi is not installed. */
export interface Koffi {
  /** `null` stands for the running program and the libraries that it has loaded. */
  load(path: string | null): Library;
  view(address: bigint, bytes: number): ArrayBuffer;
  address(view: Uint8Array): bigint;
  errno(): number;
}

export function loadKoffi(): Koffi {
  try {
    // In CommonJS, whether ours or a user's bundle, import.meta is empty.
    return createRequire(import.meta.url ?? __filename)('koffi') as Koffi;
  } catch (cause) {
    throw new UnsupportedError(
      'mapped files, shared memory and named locks need the optional dependency koffi, which could not be loaded. ' +
        'Install it with "npm install koffi", and allow native addons.',
      { cause },
    );
  }
}

/** A function that only some versions of a library have. */
export function optionalFunction<Result = number>(library: Library, declaration: string): NativeFunction<Result> | undefined {
  try {
    return library.func<Result>(declaration);
  } catch {
    return undefined;
  }
}

export function externalBuffer(koffi: Koffi, address: Address, bytes: number): ArrayBuffer {
  try {
    return koffi.view(address, bytes);
  } catch (cause) {
    throw new UnsupportedError('this runtime forbids external buffers, so it cannot map a file. Use Segment.shared().', { cause });
  }
}
