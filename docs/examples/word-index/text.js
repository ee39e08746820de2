// Reads a text file as lines, whatever its encoding and line ends.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';

function encodingOf(bytes) {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows in the zero half of each space, digit or Latin letter.
  const zeros = [0, 0];
  bytes.subarray(0, 4096).forEach((byte, i) => (zeros[i % 2] += byte === 0));
  if (Math.max(...zeros) > Math.min(bytes.length, 4096) / 32) return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function readBytes(path) {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read ${path}: ${getSystemErrorMap().get(error.errno)?.[1] ?? error.message}.`, { cause: error });
  }
}

export function readLines(path) {
  const bytes = readBytes(path);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes('\0')) throw new Error(`cannot read ${path}: it is not text in UTF-8, UTF-16 or Windows-1252.`);
  const lines = text.normalize().split(/\r\n|\r|\n/);
  if (lines.at(-1) === '') lines.pop();
  return lines;
}
