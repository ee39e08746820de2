// Compiles each template once for each storage that it is asked for. docs/architecture.md explains why.
//
// - A template is a module that imports a value from '#storage', or has the line `import '#storage';`.
// - '#plain/a/b.js' is the copy of the template src/a/b.ts in which '#storage' is src/storage/plain.ts. So for '#heap' and '#segment'.
// - A copy's relative import of a template gives the copy for the same storage. Every other module exists once.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

export const STORAGE_PREFIX = /^#(plain|heap|segment)\//;

const STORAGE_IMPORT = /^(?:(?:import|export) (?:\{([^}]*)\}|\*(?: as \w+)?) from|import) '#storage';/gm;

export const sourceFile = (folder, specifier) => join(folder, specifier.replace(/\.js$/, '.ts'));
export const storageFile = (source, storage) => join(source, 'storage', `${storage}.ts`);
const failure = (text) => ({ errors: [{ text }] });

function isTemplate(path) {
  const namesValue = (names) => names.split(',').some((name) => !/^\s*(type\s|$)/.test(name));
  return [...readFileSync(path, 'utf8').matchAll(STORAGE_IMPORT)].some(([, names]) => names === undefined || namesValue(names));
}

/** Teaches esbuild the specifiers. To it, one path with two suffixes is two modules. */
export function resolveCopies(bundler, source) {
  const known = new Map();
  const template = (path) => known.get(path) ?? known.set(path, existsSync(path) && isTemplate(path)).get(path);
  const copy = (path, storage) => ({ path, suffix: `?${storage}`, pluginData: { storage }, sideEffects: false });

  bundler.onResolve({ filter: /^#storage$/ }, ({ pluginData }) => {
    if (!pluginData?.storage) return failure("Only a template's copy can import '#storage'.");
    return { path: storageFile(source, pluginData.storage), sideEffects: false };
  });

  bundler.onResolve({ filter: STORAGE_PREFIX }, ({ path: specifier }) => {
    const [prefix, storage] = STORAGE_PREFIX.exec(specifier);
    const path = sourceFile(source, specifier.slice(prefix.length));
    if (template(path)) return copy(path, storage);
    return failure(`${specifier} is not a template: ${existsSync(path) ? "it does not import '#storage'" : 'there is no such file'}.`);
  });

  bundler.onResolve({ filter: /^\.\.?\// }, ({ path: specifier, resolveDir, pluginData }) => {
    const path = sourceFile(resolveDir, specifier);
    if (!template(path)) return existsSync(path) ? { path, sideEffects: false } : undefined;
    if (pluginData?.storage) return copy(path, pluginData.storage);
    return failure(
      `${relative(source, path)} is a template, and this module is not. Import it through '#plain/', '#heap/' or '#segment/', ` +
        "or use `import type`, or add the line `import '#storage';`.",
    );
  });
}
