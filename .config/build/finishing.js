// Mends four things in esbuild's output, and keeps the source map true.
//
// 1. esbuild declares everything with `var` or `function`. An engine treats only a `const` as a constant when it optimises,
//    and checks any other function at each call. The functions move to the top, so that they are still hoisted.
// 2. A user's bundler could drop a whole module that was unused. In a bundle it must judge each statement, and it keeps any
//    that might have an effect: `2 ** 26`, or a class with a computed key. None in src has, so these are marked as pure.
// 3. A class that mentions itself becomes `Deque = class _Deque`, and users would see that name. esbuild's own remedy,
//    `keepNames`, stops tree shaking.
// 4. It keeps the comments of class members, which every import would have to read.
import { decode, encode } from '@jridgewell/sourcemap-codec';
import { parse } from 'acorn';

const PURE = '/* @__PURE__ */ (() => ';
const INERT = ['Literal', 'Identifier', 'FunctionExpression', 'ArrowFunctionExpression'];

/** An edit is `[start, end, text]`. It keeps the number of lines. */
const wrap = ({ start, end }, before, after) => [[start, start, before], [end, end, after]];

function nodesOf(types, node, found = []) {
  if (types.includes(node.type)) found.push(node);
  for (const key in node) if (key !== 'loc' && typeof node[key] === 'object' && node[key] !== null) nodesOf(types, node[key], found);
  return found;
}

/** esbuild lets no local variable hide one of the top level, so a name is enough to tell them apart. */
function assignedNames(program) {
  const targets = nodesOf(['AssignmentExpression', 'UpdateExpression'], program).map(({ left, argument }) => left ?? argument);
  return new Set(targets.filter(({ type }) => type !== 'MemberExpression').flatMap((target) => nodesOf(['Identifier'], target)).map(({ name }) => name));
}

function classEdits(node, name) {
  const members = node.body.body;
  const mentionsIn = (part) => nodesOf(['Identifier'], part).filter((identifier) => identifier.name === `_${name}`);
  const mentions = node.id ? mentionsIn(node) : [];
  // While the class is being defined, only its own name can reach it.
  const keepsName = node.id && (mentions.length === 0 || members.some((member) => member.type !== 'MethodDefinition' && mentionsIn(member).length > 0));
  const edits = mentions.map((mention) => [mention.start, mention.end, mention === node.id && !keepsName ? '' : name]);
  const isInert = ({ type, computed, key }) => type === 'MethodDefinition' && (!computed || key.property?.name === 'iterator');
  if (members.every(isInert)) return edits;
  // A class without a name takes that of the property.
  return [...edits, ...(keepsName ? wrap(node, PURE, ')()') : wrap(node, `${PURE}({ ${name}: `, ` }).${name})()`))];
}

function declarationEdits(program, code) {
  const assigned = assignedNames(program);
  // An enum reads its own variable before that is set.
  const isConstant = ({ id: { name }, init }) => name && init && !assigned.has(name) && !code.endsWith(`(${name} || {})`, init.end);

  const statements = program.body.filter(({ kind }) => kind === 'var');
  return statements.flatMap(({ start, declarations }) => declarations.flatMap((declaration, i) => {
    const { id, init } = declaration;
    const keyword = isConstant(declaration) ? 'const' : 'var';
    // Each declaration gets a statement of its own.
    const comma = code.lastIndexOf(',', declaration.start);
    const opening = i === 0 ? [start, start + 'var'.length, keyword] : [comma, comma + 1, `; ${keyword}`];
    if (!init || INERT.includes(init.type)) return [opening];
    return [opening, ...(init.type === 'ClassExpression' ? classEdits(init, id.name) : wrap(init, `${PURE}(`, '))()'))];
  }));
}

const functionEdits = (node) => [...wrap(node, `const ${node.id.name} = `, ';'), [node.id.start, node.id.end, '']];

/**
 * The numbers of the lines, with those of `functions` first, or straight after a `#!` line. Each has lines of its own. The
 * comment that names a module comes before its functions, and again before the rest.
 */
function hoistedOrder(functions, code) {
  const lines = code.split('\n');
  const moved = new Set(functions.flatMap(({ loc }) => Array.from({ length: loc.end.line - loc.start.line + 1 }, (_, i) => loc.start.line - 1 + i)));
  const top = code.startsWith('#!') ? [0] : [];
  const rest = [...lines.keys()].slice(top.length);
  return [...top, ...rest.filter((line) => moved.has(line) || lines[line].startsWith('// ')), ...rest.filter((line) => !moved.has(line))];
}

/** The comments that stay are in the first column, where they name a module, or are marks for a bundler. */
function commentEdits(comments, code) {
  return comments
    .filter(({ start, value }) => start > 0 && code[start - 1] !== '\n' && !value.includes('__PURE__'))
    .map(({ start, end, value }) => [start, end, value.replace(/[^\n]+/g, '')]);
}

function shiftMappings(mappings, code, edits) {
  const lines = decode(mappings);
  const lineStarts = [0, ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1)];
  let line = lineStarts.length - 1;
  for (const [start, end, text] of edits.toReversed()) {
    while (lineStarts[line] > start) line--;
    for (const segment of lines[line] ?? []) if (segment[0] >= end - lineStarts[line]) segment[0] += text.length - (end - start);
  }
  return lines;
}

/** Gives the new code and the new source map. */
export function finish(code, map) {
  const comments = [];
  const program = parse(code, { ecmaVersion: 'latest', sourceType: 'module', onComment: comments, locations: true });
  const functions = program.body.filter(({ type }) => type === 'FunctionDeclaration');
  const edits = [...declarationEdits(program, code), ...functions.flatMap(functionEdits), ...commentEdits(comments, code)]
    .sort((a, b) => a[0] - b[0]);
  const pieces = edits.map(([start, , text], i) => code.slice(edits[i - 1]?.[1] ?? 0, start) + text);
  // A copy is listed as `ring.ts?plain`, and a debugger would find no such file.
  const sources = map.sources.map((path) => path.replace(/(\?|%3F)\w+$/, ''));
  const lines = (pieces.join('') + code.slice(edits.at(-1)?.[1] ?? 0)).split('\n');
  const mappings = shiftMappings(map.mappings, code, edits);
  const order = hoistedOrder(functions, code);
  return {
    code: order.map((line) => lines[line]).join('\n'),
    map: { ...map, sources, mappings: encode(order.map((line) => mappings[line] ?? [])) },
  };
}
