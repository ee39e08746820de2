// A claim is a comment `// => value` after a statement. It becomes an assertion.
import ts from 'typescript';

const CLAIM = /^ *\/\/ *=> *(.*)/;

/** The expression that a claim after this node is about. */
function subjectOf(node) {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.at(-1).initializer;
  if (!ts.isExpressionStatement(node)) return undefined;
  const { expression } = node;
  const logsOneValue = ts.isCallExpression(expression) && expression.expression.getText() === 'console.log' && expression.arguments.length === 1;
  return logsOneValue ? expression.arguments[0] : expression;
}

/** Rewrites each claim as a call of `$claim(line, actual, expected)`, and lists the lines. Throws if one is about nothing. */
export function assertClaims(code, path) {
  const file = ts.createSourceFile('block.ts', code, ts.ScriptTarget.Latest, true);
  const edits = [];
  const lines = [];
  const visit = (node) => {
    const subject = subjectOf(node);
    const expected = subject && CLAIM.exec(code.slice(node.end))?.[1];
    const line = file.getLineAndCharacterOfPosition(node.end).line + 1;
    if (expected) edits.push([subject.getStart(), `$claim(${line}, `]);
    ts.forEachChild(node, visit);
    if (!expected) return;
    if (ts.transpileModule(`(${expected});`, { reportDiagnostics: true }).diagnostics.length > 0) {
      throw new Error(`${path}:${line}: what follows \`// =>\` must be a JavaScript expression, and nothing else.`);
    }
    edits.push([subject.end, `, (${expected}))`]);
    lines.push(line);
  };
  visit(file);

  const stray = code.split('\n').findIndex((text, index) => /\/\/ *=>/.test(text) && !lines.includes(index + 1));
  if (stray >= 0) throw new Error(`${path}:${stray + 1}: \`// =>\` must follow an expression or a declaration on the same line.`);
  return { lines, code: edits.reduceRight((text, [at, insert]) => text.slice(0, at) + insert + text.slice(at), code) };
}
