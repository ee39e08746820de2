import { readSync } from 'node:fs';
import type { Descriptor } from '../descriptor.js';

/** The system reads less than 2 GiB at once. */
const LONGEST_READ = 2 ** 30;

/** Fills `bytes` from a file, and with zeros beyond its end. Gives how many the file had. */
export function readInto({ fd }: Descriptor, bytes: Uint8Array, offset: number): number {
  let done = 0;
  for (let got = -1; got !== 0 && done < bytes.length; done += got) {
    got = readSync(fd, bytes, done, Math.min(bytes.length - done, LONGEST_READ), offset + done);
  }
  if (done < bytes.length) bytes.fill(0, done);
  return done;
}
