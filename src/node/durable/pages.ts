import * as zlib from 'node:zlib';
import { UnsupportedError } from '../../errors.js';

/** The unit in which a durable file is checksummed and written. It is part of the format, whatever the system's page is. */
export const enum Page {
  Bytes = 4096,
  Granules = 512,
  GranuleShift = 9,
}

/** zlib takes the length as 32 bits. */
const LONGEST_CRC_BYTES = 2 ** 30;

export function pagesIn(bytes: number): number {
  return Math.ceil(bytes / Page.Bytes);
}

/** The CRC-32 of zlib, as an unsigned number. */
export function crc32(bytes: Uint8Array): number {
  if (!zlib.crc32) throw new UnsupportedError('a durable file needs zlib.crc32, which Node has from 20.15 and 22.2 on. Upgrade Node.');
  if (bytes.length <= LONGEST_CRC_BYTES) return zlib.crc32(bytes);
  let crc = 0;
  for (let from = 0; from < bytes.length; from += LONGEST_CRC_BYTES) crc = zlib.crc32(bytes.subarray(from, from + LONGEST_CRC_BYTES), crc);
  return crc;
}
