// A claim is a comment that becomes an assertion: `// => value` after a statement, or what a console.log prints.
import ts from 'typescript';

const COMMENT = /^ *\/\/ *(?:=> *(?<value>.*)|(?<output>.*))/;

const isLog = (node) => ts.isCallExpression(node) && node.expression.getText() === 'console.log';

/** The expression that a claim after this node is about. */
function subjectOf(node) {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.at(-1).initializer;
  return ts.isExpressionStatement(node) ? node.expression : undefined;
}

/** Each edit is `[start, end, text]`. */
function editsFor(subject, { value, output }, line) {
  if (value === undefined) {
    return isLog(subject) ? [[subject.getStart(), subject.expression.end, `$claim.logs(${line}, ${JSON.stringify(output)})`]] : [];
  }
  const actual = isLog(subject) && subject.arguments.length === 1 ? subject.arguments[0] : subject;
  return [[actual.getStart(), actual.getStart(), `$claim.equals(${line}, `], [actual.end, actual.end, `, (${value}))`]];
}

const isExpression = (text) => ts.transpileModule(`(${text});`, { reportDiagnostics: true }).diagnostics.length === 0;

/** Rewrites the claims as calls on `$claim`, and lists their lines. Throws if one is malformed or about nothing. */
export function assertClaims(code, path) {
  const file = ts.createSourceFile('block.ts', code, ts.ScriptTarget.Latest, true);
  const edits = [];
  const lines = [];
  const visit = (node) => {
    ts.forEachChild(node, visit);
    const subject = subjectOf(node);
    const comment = subject && COMMENT.exec(code.slice(node.end))?.groups;
    if (!comment) return;
    const line = file.getLineAndCharacterOfPosition(node.end).line + 1;
    if (comment.value !== undefined && !isExpression(comment.value)) {
      throw new Error(`${path}:${line}: what follows \`// =>\` must be a JavaScript expression, and nothing else.`);
    }
    const added = editsFor(subject, comment, line);
    edits.push(...added);
    if (added.length > 0) lines.push(line);
  };
  visit(file);

  const stray = code.split('\n').findIndex((text, index) => /\/\/ *=>/.test(text) && !lines.includes(index + 1));
  if (stray >= 0) throw new Error(`${path}:${stray + 1}: \`// =>\` must follow an expression or a declaration on the same line.`);
  edits.sort(([a], [b]) => b - a);
  return { lines, code: edits.reduce((text, [start, end, insert]) => text.slice(0, start) + insert + text.slice(end), code) };
}
