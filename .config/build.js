// Compiles src into dist as tsc would, and stamps the hot loops: see src/memory/per-kind.ts.
import { rmSync } from 'node:fs';
import ts from 'typescript';

// One for each Kind up to Reference, in src/memory/layout.ts.
const COPIES = 12;

function stampPerKind(context) {
  const visit = (node) => {
    if (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === 'perKind') {
      return context.factory.updateCallExpression(node, node.expression, undefined, Array(COPIES).fill(node.arguments[0]));
    }
    return ts.visitEachChild(node, visit, context);
  };
  return visit;
}

// Stripping an internal constructor would leave a class that anyone may call `new` on, with no arguments.
function hideConstructors({ factory }) {
  const isInternal = (member) => ts.isConstructorDeclaration(member) && ts.isInternalDeclaration(member);
  const hide = (node) => {
    if (!ts.isClassDeclaration(node) || node.members.some(ts.isConstructorDeclaration)) return node;
    if (!ts.getOriginalNode(node).members.some(isInternal)) return node;
    const hidden = factory.createConstructorDeclaration([factory.createModifier(ts.SyntaxKind.ProtectedKeyword)], [], undefined);
    const { modifiers, name, typeParameters, heritageClauses, members } = node;
    return factory.updateClassDeclaration(node, modifiers, name, typeParameters, heritageClauses, [hidden, ...members]);
  };
  return (file) => factory.updateSourceFile(file, file.statements.map(hide));
}

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
const program = ts.createProgram(fileNames, options);

rmSync(options.outDir, { recursive: true, force: true });
const emitted = program.emit(undefined, undefined, undefined, false, { after: [stampPerKind], afterDeclarations: [hideConstructors] });

const problems = [...errors, ...ts.getPreEmitDiagnostics(program), ...emitted.diagnostics];
if (problems.length > 0) {
  console.error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)));
  process.exitCode = 1;
}
