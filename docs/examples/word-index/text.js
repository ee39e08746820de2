// Reads a text file as lines, whatever its encoding and line ends.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { getSystemErrorMap, stripVTControlCharacters } from 'node:util';

function encodingOf(bytes) {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows in the zero half of each space, digit or Latin letter.
  const zeros = [0, 0];
  bytes.subarray(0, 4096).forEach((byte, i) => (zeros[i % 2] += byte === 0));
  if (Math.max(...zeros) > Math.min(bytes.length, 4096) / 32) return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) || isMostlyUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Windows-1252 seldom forms a UTF-8 sequence by chance, so a stray byte among many of them is only damage. */
function isMostlyUtf8(bytes) {
  let lead = 0;
  for (const character of bytes.toString()) if (character > '\x7f') lead += character === '\ufffd' ? -1 : 1;
  return lead > 0;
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
  const encoding = encodingOf(bytes);
  const decoder = new TextDecoder(encoding);
  // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, which lacks œ, š and the curly quotes.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  if (text.includes('\0')) throw new Error(`cannot read ${path}: it is not text in UTF-8, UTF-16 or Windows-1252.`);
  const lines = text.normalize().split(/\r\n|\r|\n/).map((line) => stripVTControlCharacters(line));
  if (lines.at(-1) === '') lines.pop();
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    const line = lines.findIndex((each) => each.includes('\ufffd')) + 1;
    console.warn(`word-index: ${path}:${line}: bytes that are not UTF-8 are read as \ufffd.`);
  }
  return lines;
}
