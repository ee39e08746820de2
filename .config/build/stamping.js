// Repeats the argument of each call to `perKind`, so that every kind of array has loops of its own: see src/memory/per-kind.ts.
import { ts } from './rewriting.js';

// One for each Kind up to Reference, in src/memory/layout.ts.
const COPIES = 12;

export const needsStamping = (text) => /\bper(Kind|Space)[(<]/.test(text);

/** `(Base) => class Name extends Base { … }`, with every method and accessor of the class `Name`. */
function derivation(name, render) {
  const { members } = name.getSourceFile().statements.find((node) => ts.isClassDeclaration(node) && node.name.text === name.text);
  const methods = members.filter((member) => ts.isMethodDeclaration(member) || ts.isAccessor(member));
  return [`(Base) => class ${name.text} extends Base {`, ...methods.flatMap(render), '}'];
}

export function stampLoops(node, render) {
  const callee = ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text;
  if (callee !== 'perKind' && callee !== 'perSpace') return undefined;
  const [argument] = node.arguments;
  const further = callee === 'perKind' ? Array(COPIES - 1).fill(render(argument)) : [derivation(argument, render)];
  return [[node.getStart(), argument.getStart()], ...render(argument), ...further.flatMap((copy) => [',', ...copy]), ')'];
}
