// Writes one declaration file for each source file.
import { dirname, join, relative, sep } from 'node:path';
import { ts } from './rewriting.js';
import { STORAGE_PREFIX } from './storage-copies.js';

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

/** Users' compilers know nothing of '#storage' and '#plain/…'. The copies all have the template's types, so a relative path does. */
function withRelativeImports(text, file, output) {
  return text.replace(/^import '#storage';\r?\n/gm, '').replace(/(?<=(?:from |import\()['"])#[^'"]+/g, (specifier) => {
    const target = specifier === '#storage' ? 'storage/storage.js' : specifier.replace(STORAGE_PREFIX, '');
    return `./${relative(dirname(file), join(output, target)).replaceAll(sep, '/')}`.replace(/^\.\/\.\./, '..');
  });
}

export function emitDeclarations(configFile, outDir) {
  const { config } = ts.readConfigFile(configFile, ts.sys.readFile);
  const overrides = { outDir, noEmit: false, emitDeclarationOnly: true, noCheck: true, incremental: false, tsBuildInfoFile: undefined };
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(configFile), overrides);
  const write = (file, text) => ts.sys.writeFile(file, withRelativeImports(text, file, outDir));
  const { diagnostics } = ts.createProgram(fileNames, options).emit(undefined, write, undefined, true, { afterDeclarations: [hideConstructors] });
  const problems = [...errors, ...diagnostics];
  if (problems.length > 0) throw new Error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)));
}
