// Repeats the argument of each call to `perKind`, so that every kind of array has loops of its own: see src/memory/per-kind.ts.
import { ts } from './rewriting.js';

// One for each Kind up to Reference, in src/memory/layout.ts.
const COPIES = 12;

export const needsStamping = (text) => /\bperKind[(<]/.test(text);

export function stampLoops(node, render) {
  if (!ts.isCallExpression(node) || node.expression.text !== 'perKind') return undefined;
  const [argument] = node.arguments;
  return [[node.getStart(), argument.getStart()], ...Array(COPIES).fill([...render(argument), ',']).flat(), ')'];
}
