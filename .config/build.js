// Compiles src into dist as tsc would, and stamps the hot loops: see per-kind.ts and per-space.ts in src/memory.
import { rmSync } from 'node:fs';
import ts from 'typescript';

// One for each Kind up to Reference, in src/memory/layout.ts.
const COPIES = 12;

/** `(Base) => class Name extends Base { … }`, with every method and accessor of the class `Name` in `file`. */
function derivation(factory, file, { text }) {
  const { members } = file.statements.find((node) => ts.isClassDeclaration(node) && node.name.text === text);
  const methods = members.filter((member) => ts.isMethodDeclaration(member) || ts.isAccessor(member));
  const base = factory.createExpressionWithTypeArguments(factory.createIdentifier('Base'));
  const copy = factory.createClassExpression([], text, undefined, [factory.createHeritageClause(ts.SyntaxKind.ExtendsKeyword, [base])], methods);
  return factory.createArrowFunction([], undefined, [factory.createParameterDeclaration([], undefined, 'Base')], undefined, undefined, copy);
}

const stampCopies = (context) => (file) => {
  const { factory } = context;
  const visit = (node) => {
    const callee = ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text;
    if (callee !== 'perKind' && callee !== 'perSpace') return ts.visitEachChild(node, visit, context);
    const [template] = node.arguments;
    const copies = callee === 'perKind' ? Array(COPIES).fill(template) : [template, derivation(factory, file, template)];
    return factory.updateCallExpression(node, node.expression, undefined, copies);
  };
  return visit(file);
};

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
const emitted = program.emit(undefined, undefined, undefined, false, { after: [stampCopies], afterDeclarations: [hideConstructors] });

const problems = [...errors, ...ts.getPreEmitDiagnostics(program), ...emitted.diagnostics];
if (problems.length > 0) {
  console.error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)));
  process.exitCode = 1;
}
