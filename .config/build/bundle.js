// Bundles the sources into a few ES modules, with source maps.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build, transform } from 'esbuild';
import { stampLoops } from './stamping.js';
import { extractConstants, resolveCopies } from './storage-copies.js';

const LANGUAGE = { target: 'es2022', tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } } };

/**
 * esbuild splits code by the entry points that reach it, which would give a dozen small files for Node to load. So every
 * entry point is made to reach all of the core, which then stays in one file.
 */
function joinCore(core) {
  return core.map((path) => `\nimport ${JSON.stringify(`core:${path}`)};`).join('');
}

function sources({ source, entries, core }) {
  const entryPaths = entries.map((entry) => join(source, entry));
  return {
    name: 'sources',
    setup(bundler) {
      bundler.onResolve({ filter: /^core:/ }, ({ path }) => ({ path: join(source, path.slice('core:'.length)) }));
      resolveCopies(bundler, source);
      bundler.onLoad({ filter: /\.ts$/ }, async ({ path, pluginData }) => {
        const original = readFileSync(path, 'utf8') + (entryPaths.includes(path) ? joinCore(core) : '');
        const storage = pluginData?.storage;
        const { text, constants } = storage ? extractConstants(original, source, storage) : { text: original, constants: {} };
        const contents = stampLoops(text, path);
        if (Object.keys(constants).length === 0) return { contents, loader: 'ts', pluginData };
        const options = { ...LANGUAGE, loader: 'ts', define: constants, sourcefile: basename(path), sourcemap: 'inline' };
        return { contents: (await transform(contents, options)).code, loader: 'js', pluginData };
      });
    },
  };
}

/**
 * esbuild writes a class that mentions itself as `Deque = class _Deque`, and users would see that name. Its own remedy,
 * `keepNames`, stops tree shaking. A space takes the place of the underscore, so that the source map stays true.
 */
function restoreClassNames(code) {
  return code.replace(/\b(\w+) = class _\1\b.*?^\}/gms, (body, name) => body.replace(new RegExp(`\\b_${name}\\b`, 'g'), ` ${name}`));
}

/** A source map names a copy `ring.ts?plain`, and a debugger would find no such file. */
function withPlainPaths(sourceMap) {
  const map = JSON.parse(sourceMap);
  return JSON.stringify({ ...map, sources: map.sources.map((path) => path.replace(/(\?|%3F)\w+$/, '')) });
}

/** `entries` and `core` are paths within `source`. Each entry point keeps its path within `output`. */
export async function bundle({ source, output, entries, core }) {
  const { outputFiles } = await build({
    ...LANGUAGE,
    entryPoints: entries.map((entry) => join(source, entry)),
    absWorkingDir: dirname(source),
    outbase: source,
    outdir: output,
    chunkNames: 'chunks/[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    packages: 'external',
    // This drops dead branches. Names and line breaks stay.
    minifySyntax: true,
    sourcemap: true,
    sourcesContent: false,
    write: false,
    logLevel: 'silent',
    plugins: [sources({ source, entries, core })],
  });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    const contents = path.endsWith('.js') ? restoreClassNames(text) : withPlainPaths(text);
    writeFileSync(path, contents, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
}
