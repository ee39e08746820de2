// Rewrites parts of a TypeScript file, and keeps a source map.
//
// The result is a list of pieces: a string is new text, and `[start, end]` is a stretch of the source. A rule takes a node
// and `render`, which gives the pieces of any other node. It returns the pieces that replace the node, or nothing.
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { encode } from '@jridgewell/sourcemap-codec';

// An import would first scan all of the compiler for the names that it exports, which doubles the time of a build.
export const ts = createRequire(import.meta.url)('typescript');

export const parse = (path, text) => ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);

export function fail(node, problem) {
  const file = node.getSourceFile();
  throw new Error(`${file.fileName}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}: ${problem}`);
}

/** `root` and the nodes below it, without the types. */
export function nodesIn(root, found = []) {
  found.push(root);
  root.forEachChild((child) => void (ts.isPartOfTypeNode(child) || nodesIn(child, found)));
  return found;
}

/** The pieces of a node's own text, with each child rendered. */
export function renderChildren(node, render) {
  const pieces = [];
  let at = node.getStart();
  node.forEachChild((child) => {
    if (ts.isPartOfTypeNode(child)) return;
    pieces.push([at, child.getStart()], ...render(child));
    at = child.end;
  });
  return [...pieces, [at, node.end]];
}

export function renderer(rules) {
  return function render(node) {
    for (const rule of rules) {
      const pieces = rule(node, render);
      if (pieces) return pieces;
    }
    return renderChildren(node, render);
  };
}

/** Joins the pieces, and appends a source map. New text maps to where the source before it ended. */
export function assemble(file, pieces) {
  const lines = [[]];
  let code = '';
  let column = 0;
  let position = 0;
  for (const piece of pieces) {
    const isNew = typeof piece === 'string';
    if (!isNew) position = piece[0];
    for (const token of (isNew ? piece : file.text.slice(...piece)).match(/\w+| +|[^]/g) ?? []) {
      const { line, character } = file.getLineAndCharacterOfPosition(position);
      lines.at(-1).push([column, 0, line, character]);
      code += token;
      column = token === '\n' ? 0 : column + token.length;
      if (token === '\n') lines.push([]);
      if (!isNew) position += token.length;
    }
  }
  const map = JSON.stringify({ version: 3, sources: [basename(file.fileName)], names: [], mappings: encode(lines) });
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`;
}
