// Replaces calls of imported @inline functions with their bodies, and the literal constants of their modules with their values.
// Dead branches then leave a template's copy, and each call site has type feedback of its own, as hand-written code has.
//
// An expansion means what the call means. An argument that cannot simply stand in for its parameter is first put in a variable.
import { fail, nodesIn, renderChildren, renderer, ts } from './rewriting.js';
import { bindingsIn, isReference, scopeOf } from './inline-exports.js';

const { SyntaxKind } = ts;

/** The line that lets expansions import what the inline functions of `module` use. */
export const lendingLine = ({ borrowed }) => `\nexport { ${borrowed.map((name) => `${name} as $${name}`).join(', ')} };`;

const withValue = (identifier, pieces) => [...(ts.isShorthandPropertyAssignment(identifier.parent) ? [`${identifier.text}: `] : []), '(', ...pieces, ')'];

function bare(node) {
  return ts.isAsExpression(node) || ts.isNonNullExpression(node) || ts.isParenthesizedExpression(node) ? bare(node.expression) : node;
}

/** Whether evaluating this one node may change something. `meaningOf` looks an identifier up among the inline functions. */
function isEffect(node, meaningOf) {
  if (ts.isCallExpression(node)) {
    const callee = meaningOf(node.expression);
    if (!callee?.nodes) return !/^Math\.(?!random)\w+$/.test(node.expression.getText());
    return callee.nodes.some((inner) => isEffect(inner, ({ text }) => callee.module.own.get(text)));
  }
  if (ts.isBinaryExpression(node)) return node.operatorToken.kind >= SyntaxKind.FirstAssignment && node.operatorToken.kind <= SyntaxKind.LastAssignment;
  return [SyntaxKind.PlusPlusToken, SyntaxKind.MinusMinusToken].includes(node.operator) ||
    [ts.isNewExpression, ts.isDeleteExpression, ts.isYieldExpression, ts.isAwaitExpression, ts.isTaggedTemplateExpression].some((is) => is(node));
}

/** For each argument, whether it must be evaluated beforehand, because substituting it would repeat, drop or reorder something. */
function argumentsToHold(call, callee, meaningOf) {
  const effects = call.arguments.map((argument) => nodesIn(argument).some((node) => isEffect(node, meaningOf)));
  const assigned = nodesIn(call).filter((node) => ts.isIdentifier(node) && ts.isAssignmentTarget(node)).map(({ text }) => text);
  const bodyEffects = callee.nodes.filter((node) => isEffect(node, ({ text }) => callee.module.own.get(text)));
  return call.arguments.map(bare).map((argument, i) => {
    if (ts.isLiteralExpression(argument) || argument.kind === SyntaxKind.ThisKeyword) return false;
    if (ts.isIdentifier(argument)) return assigned.includes(argument.text);
    const uses = callee.nodes.filter((node) => isReference(node) && node.text === callee.parameters[i]);
    if (effects[i]) return true;
    if (uses.length !== 1) return uses.length > 1;
    const [use] = uses;
    const isCalled = ts.isCallExpression(use.parent) && use.parent.expression === use;
    const isForwarded = bodyEffects.some((node) => ts.isCallExpression(node) && callee.module.own.has(node.expression.text));
    return isCalled || isForwarded || effects.includes(true, i + 1) || bodyEffects.some(({ end }) => end <= use.getStart());
  });
}

/**
 * Gives the rule for `file`, and the imports that its expansions need, which are known once it has been rendered.
 * `sources` maps those of its import specifiers that offer something for inlining to the descriptions of their modules.
 */
export function inliner(file, sources) {
  const bindings = bindingsIn(file);
  const imported = new Map(bindings.filter(({ parent }) => ts.isImportSpecifier(parent)).map(({ text, parent }) => {
    const source = sources.get(parent.parent.parent.parent.moduleSpecifier.text);
    return [text, source?.exported.get(parent.propertyName?.text ?? text)];
  }));
  const variables = new Map();
  const imports = new Set();

  const bindingsAt = (node, name) => bindings.filter((binding) => binding.text === name && ts.findAncestor(node, (outer) => outer === scopeOf(binding)));

  function meaningOf(node) {
    const meaning = isReference(node) && imported.get(node.text);
    return meaning && bindingsAt(node, node.text).length === 1 ? meaning : undefined;
  }

  /** A fresh variable of the function round `site`, if that has a block to declare it in. */
  function variableAt(site) {
    const { body } = ts.findAncestor(site, (node) => ts.isFunctionLike(node) || ts.isClassLike(node)) ?? {};
    if (!body || !ts.isBlock(body) || site.pos < body.pos) return undefined;
    if (!variables.has(body)) variables.set(body, []);
    const names = variables.get(body);
    return (names[names.length] = `$${names.length}`);
  }

  /** What an identifier of an inline function's body becomes at `site`. */
  function translate(identifier, callee, values, site) {
    const { text } = identifier;
    const { module, parameters } = callee;
    if (parameters.includes(text)) return values[parameters.indexOf(text)] ?? ['void 0'];
    if (module.own.get(text)?.literal) return [module.own.get(text).literal];
    if (!module.borrowed.includes(text)) {
      if (bindingsAt(site, text).length > 0) fail(site, `the expansion needs the global ${text}, which a declaration here hides.`);
      return [text];
    }
    const local = `${text}$${module.number}`;
    imports.add(`\nimport { $${text} as ${local} } from ${JSON.stringify(module.path)};`);
    return [local];
  }

  /** `site` is the call in the template. `call` is that too, or a call within an inline function's body. */
  function expand(call, callee, render, lookUp, site) {
    if (call.arguments.some(ts.isSpreadElement)) return undefined;
    const held = argumentsToHold(call, callee, lookUp).map((needed) => needed && variableAt(site));
    if (held.includes(undefined)) return undefined;
    const rendered = call.arguments.map(render);
    const values = rendered.map((pieces, i) => (held[i] ? [held[i]] : pieces));
    const siblingOf = (node) => (callee.parameters.includes(node.text) ? undefined : callee.module.own.get(node.text));
    const here = [site.getStart(), site.getStart()];

    const renderBody = renderer([
      (node) => isReference(node) && withValue(node, [...translate(node, callee, values, site), here]),
      (node, inner) => ts.isCallExpression(node) && siblingOf(node.expression)?.nodes && expand(node, siblingOf(node.expression), inner, siblingOf, site),
      // The body's own stretches lie in another file, so they become new text.
      (node, inner) => renderChildren(node, (child) => [{ pieces: inner(child) }])
        .flatMap((piece) => piece.pieces ?? node.getSourceFile().text.slice(...piece)),
    ]);
    const { condition, expression, returns } = callee;
    return [
      here, '(',
      ...rendered.flatMap((pieces, i) => (held[i] ? [`${held[i]} = (`, ...pieces, here, '), '] : [])),
      returns ? '(' : 'void (',
      ...(condition ? ['(', ...renderBody(condition), ') && '] : []),
      '(', ...(expression ? renderBody(expression) : ['void 0']), ')))',
    ];
  }

  function rule(node, render) {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return [[node.getStart(), node.end]];
    if (meaningOf(node)?.literal) return withValue(node, [meaningOf(node).literal]);
    const callee = ts.isCallExpression(node) && meaningOf(node.expression);
    if (callee?.nodes) return expand(node, callee, render, meaningOf, node);
    if (!ts.isBlock(node) || !ts.isFunctionLike(node.parent)) return undefined;
    variables.delete(node);
    const pieces = renderChildren(node, render);
    return variables.has(node) ? [`{ var ${variables.get(node).join(', ')};`, [node.getStart() + 1, pieces[0][1]], ...pieces.slice(1)] : pieces;
  }

  return { rule, imports };
}
