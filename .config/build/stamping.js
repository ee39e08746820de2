// Repeats the argument of each call to `perKind`, so that every kind of array has loops of its own: see src/memory/per-kind.ts.
import { basename } from 'node:path';
import { encode } from '@jridgewell/sourcemap-codec';

// One for each Kind up to Reference, in src/memory/layout.ts.
const COPIES = 12;

// The call stands at the top level, so it ends on its own line or at the first closing bracket in the first column.
const PER_KIND = /\bperKind(?:<[^\n]*?>)?\((\(\)(?:[^\n]*|.*?^[)}\]]+))\);$/dgms;
const ANY_PER_KIND = /= (?:\/\* @__PURE__ \*\/ )?perKind\b/g;
const PER_SPACE = /\bperSpace\((\w+)\)/dg;
const METHOD = /^ {2}(?:(?:private|protected|override|get|set) )*\*?(?!constructor)[\w[\].]+(?:<[^\n]*>)?\([^\n]*\{\n.*?^ {2}\}$/gms;

/** A piece of output is new text, or a range `[start, end]` of the source. An insertion is pieces to put at one place. */
function loopInsertions(text, path) {
  const calls = [...text.matchAll(PER_KIND)];
  if (calls.length < (text.match(ANY_PER_KIND)?.length ?? 0)) throw new Error(`${path}: write "const name = perKind(() => …);" at the top level.`);
  return calls.map(({ indices: [, range] }) => ({ at: range[1], pieces: Array(COPIES - 1).fill([',', range]).flat() }));
}

function classInsertions(text) {
  return [...text.matchAll(PER_SPACE)].map(({ 1: name, indices }) => {
    const { 0: body, index: start } = new RegExp(`^(?:export )?class ${name}\\b.*?^\\}`, 'ms').exec(text);
    const methods = [...body.matchAll(METHOD)].map(({ 0: method, index }) => [start + index, start + index + method.length]);
    return { at: indices[1][1], pieces: [`, (Base) => class ${name} extends Base {`, ...methods, '}'] };
  });
}

/** Joins the pieces, and appends a source map that leads each token of each range back to the source. */
function assemble(text, pieces, path) {
  const lines = [[]];
  let code = '';
  let column = 0;
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      code += piece;
      column += piece.length;
      continue;
    }
    const before = text.slice(0, piece[0]).split('\n');
    let [sourceLine, sourceColumn] = [before.length - 1, before.at(-1).length];
    for (const [token] of text.slice(...piece).matchAll(/\w+| +|[^]/g)) {
      lines.at(-1).push([column, 0, sourceLine, sourceColumn]);
      code += token;
      column += token.length;
      sourceColumn += token.length;
      if (token === '\n') [sourceLine, sourceColumn, column] = [sourceLine + 1, 0, 0];
      if (token === '\n') lines.push([]);
    }
  }
  const map = JSON.stringify({ version: 3, sources: [basename(path)], names: [], mappings: encode(lines) });
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`;
}

export function stampLoops(text, path) {
  const insertions = [...loopInsertions(text, path), ...classInsertions(text)].sort((a, b) => a.at - b.at);
  if (insertions.length === 0) return text;
  const pieces = insertions.flatMap(({ at, pieces }, i) => [[insertions[i - 1]?.at ?? 0, at], ...pieces]);
  return assemble(text, [...pieces, [insertions.at(-1).at, text.length]], path);
}
