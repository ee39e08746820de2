// Reads what a module offers for inlining: its literal constants, and its functions with the tag @inline.
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fail, nodesIn, parse, ts } from './rewriting.js';
import { sourceFile } from './storage-copies.js';

const LITERAL = /^(true|false|-?\d[\w.]*)$/;

const isExported = (node) => node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
const isInline = (node) => ts.isFunctionDeclaration(node) && ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'inline');

/** The relative imports of a file that lead to @inline functions, as `[specifier, path]`. */
export function inlineImportsOf(path, text) {
  return Array.from(text.matchAll(/^import \{[^}]*\} from '(\.[^']+)';/gm), ([, specifier]) => [specifier, sourceFile(dirname(path), specifier)])
    .filter(([, file]) => existsSync(file) && readFileSync(file, 'utf8').includes('@inline'));
}

/** Whether an identifier reads a variable, rather than naming a property or declaring something. */
export const isReference = (node) =>
  ts.isIdentifier(node) && (ts.isShorthandPropertyAssignment(node.parent) || (node.parent.name !== node && node.parent.propertyName !== node));

/** The identifiers that declare a variable, a parameter, a function, a class, an enum or an import. */
export function bindingsIn(file) {
  const declarations = [
    ts.isVariableDeclaration, ts.isParameter, ts.isBindingElement, ts.isFunctionDeclaration, ts.isClassDeclaration,
    ts.isEnumDeclaration, ts.isImportSpecifier, ts.isNamespaceImport,
  ];
  return nodesIn(file).filter((node) => ts.isIdentifier(node) && node.parent.name === node && declarations.some((is) => is(node.parent)));
}

export const scopeOf = (binding) =>
  ts.findAncestor(binding.parent.parent, (node) => ts.isBlock(node) || ts.isFunctionLike(node) || ts.isSourceFile(node));

/** The body as `{ condition, expression, returns }`. An empty one has none of them. */
function bodyOf(declaration) {
  const { statements } = declaration.body;
  const [first] = statements;
  if (statements.length === 0) return {};
  if (statements.length === 1) {
    if (ts.isReturnStatement(first)) return { expression: first.expression, returns: true };
    if (ts.isExpressionStatement(first)) return { expression: first.expression };
    if (ts.isIfStatement(first) && !first.elseStatement && ts.isExpressionStatement(first.thenStatement)) {
      return { condition: first.expression, expression: first.thenStatement.expression };
    }
  }
  return fail(declaration, 'the body of an @inline function is empty, or one `return a;`, `a;` or `if (a) b;`.');
}

function describeFunction(declaration, module) {
  const { parameters, body } = declaration;
  const names = parameters.map(({ name }) => name.text);
  const nodes = nodesIn(body);
  const unfit = parameters.find(({ name, initializer, dotDotDotToken }) => !ts.isIdentifier(name) || initializer || dotDotDotToken) ??
    nodes.find((node) => ts.isFunctionLike(node) || node.kind === ts.SyntaxKind.ThisKeyword) ??
    nodes.find((node) => isReference(node) && names.includes(node.text) && ts.isAssignmentTarget(node));
  if (unfit) fail(unfit, 'an @inline function has plain parameters, assigns to none of them, and holds no function and no `this`.');
  return { ...bodyOf(declaration), parameters: names, nodes, module };
}

/**
 * Gives a function that describes a module. `own` and `exported` map names to `{ literal }` or to an inline function.
 * `borrowed` lists the module's top-level names that its inline functions use, and that their expansions must import.
 */
export function moduleReader() {
  const modules = new Map();
  return function read(path) {
    if (modules.has(path)) return modules.get(path);
    const file = parse(path, readFileSync(path, 'utf8'));
    const module = { path, number: modules.size, own: new Map(), exported: new Map(), borrowed: [] };
    modules.set(path, module);
    const define = (name, meaning, exported) => {
      module.own.set(name, meaning);
      if (exported) module.exported.set(name, meaning);
    };
    for (const node of file.statements) {
      if (isInline(node)) define(node.name.text, describeFunction(node, module), isExported(node));
      if (ts.isVariableStatement(node) && node.declarationList.flags & ts.NodeFlags.Const) {
        for (const { name, initializer } of node.declarationList.declarations) {
          const literal = initializer?.getText().replace(/ as \w+$/, '');
          if (LITERAL.test(literal)) define(name.text, { literal }, isExported(node));
        }
      }
      if (ts.isExportDeclaration(node) && !node.isTypeOnly && node.moduleSpecifier?.text.startsWith('.')) {
        const { exported } = read(sourceFile(dirname(path), node.moduleSpecifier.text));
        const renamings = node.exportClause?.elements?.map(({ name, propertyName = name }) => [name.text, propertyName.text]);
        const declared = new Set(bindingsIn(file).filter((binding) => scopeOf(binding) === file).map(({ text }) => text));
        for (const [name, original] of renamings ?? [...exported.keys()].filter((key) => !declared.has(key)).map((key) => [key, key])) {
          if (exported.has(original)) module.exported.set(name, exported.get(original));
        }
      }
    }
    const references = [...module.own.values()].flatMap(({ nodes = [], parameters }) =>
      nodes.filter((node) => isReference(node) && !parameters.includes(node.text)));
    const used = new Set(references.map(({ text }) => text));
    module.borrowed = bindingsIn(file).filter((binding) => scopeOf(binding) === file && used.has(binding.text)).map(({ text }) => text);
    return module;
  };
}
