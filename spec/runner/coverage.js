// Turns V8's coverage of the built files into coverage of the sources.
//
// A template is in the build once for each storage, and its code is covered if any copy ran it. c8 would let the last copy
// overwrite the others, so they are merged here before it reports. A branch is a block that V8 tells apart.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode } from '@jridgewell/sourcemap-codec';

/** The tokens of a built file, in order, each with its offset there and its place in a source. */
function tokensOf(path, code) {
  const { sources, mappings } = JSON.parse(readFileSync(`${path}.map`, 'utf8'));
  const files = sources.map((source) => resolve(dirname(path), source));
  const lineStarts = [0, ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1)];
  const mapped = decode(mappings).flatMap((segments, row) => segments.filter(({ length }) => length > 1).map(([offset, source, line, column]) => (
    { offset: lineStarts[row] + offset, file: files[source], line: line + 1, place: `${files[source]}:${line}:${column}` }
  )));
  // The build removes comments, but not their mappings.
  return mapped.filter(({ offset }) => code[offset] !== '\n');
}

/** The index of the first token at `offset` or after it. */
function firstFrom(tokens, offset) {
  let [low, high] = [0, tokens.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (tokens[middle].offset < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Coverage {
  #scripts = new Map();

  constructor(builtFiles) {
    for (const path of builtFiles) {
      const tokens = tokensOf(path, readFileSync(path, 'utf8'));
      this.#scripts.set(pathToFileURL(path).href, { tokens, ran: new Uint8Array(tokens.length), branches: new Set() });
    }
  }

  /** Adds what the processes and threads wrote in a folder that NODE_V8_COVERAGE named. */
  add(folder) {
    for (const name of readdirSync(folder)) {
      const text = readFileSync(join(folder, name), 'utf8');
      // Most of a report is source maps, which need no parsing. A process that was killed may have left part of a report.
      const end = text.indexOf(',"timestamp":');
      if (end < 0) continue;
      for (const { url, functions } of JSON.parse(`${text.slice(0, end)}}`).result) {
        if (this.#scripts.has(url)) this.#addScript(this.#scripts.get(url), functions);
      }
    }
  }

  #addScript({ tokens, ran, branches }, functions) {
    const ranHere = new Uint8Array(tokens.length);
    // V8 lists a range before those within it.
    for (const { ranges, isBlockCoverage } of functions) {
      for (const { startOffset, endOffset, count } of ranges) {
        const [first, end] = [firstFrom(tokens, startOffset), firstFrom(tokens, endOffset)];
        ranHere.fill(count > 0 ? 1 : 0, first, end);
        if (isBlockCoverage && first < end) branches.add(first);
      }
    }
    for (let i = 0; i < ran.length; i++) ran[i] |= ranHere[i];
  }

  /** For each source file, `lines` maps a line's number to whether it ran, and `branches` does so for each branch's place. */
  bySource() {
    const scripts = [...this.#scripts.values()];
    const reached = new Set(scripts.flatMap(({ tokens, ran }) => tokens.filter((_, i) => ran[i]).map(({ place }) => place)));
    const files = new Map();
    for (const { tokens, branches } of scripts) {
      tokens.forEach(({ file, line, place }, i) => {
        if (!files.has(file)) files.set(file, { lines: new Map(), branches: new Map() });
        const entry = files.get(file);
        entry.lines.set(line, entry.lines.get(line) || reached.has(place));
        if (branches.has(i)) entry.branches.set(place, reached.has(place));
      });
    }
    return files;
  }
}
