// Bundles the sources into a few ES modules, with source maps.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { finish } from './finishing.js';
import { inliner, lendingLine } from './inlining.js';
import { assemble, parse, renderer } from './rewriting.js';
import { needsStamping, stampLoops } from './stamping.js';
import { resolveCopies, storageFile } from './storage-copies.js';
import { inlineImportsOf, moduleReader } from './inline-exports.js';

/**
 * esbuild splits code by the entry points that reach it, which would give a dozen small files for Node to load. So every
 * entry point is made to reach all of the core, which then stays in one file.
 */
function joinCore(core) {
  return core.map((path) => `\nimport ${JSON.stringify(`core:${path}`)};`).join('');
}

function rewrite(file, inlineSources) {
  const { rule, imports } = inliner(file, inlineSources);
  const pieces = renderer([stampLoops, rule])(file);
  return assemble(file, [...pieces, ...imports]);
}

function sources({ source, entries, core }) {
  const entryPaths = entries.map((entry) => join(source, entry));
  const readModule = moduleReader();
  return {
    name: 'sources',
    setup(bundler) {
      bundler.onResolve({ filter: /^core:/ }, ({ path }) => ({ path: join(source, path.slice('core:'.length)) }));
      resolveCopies(bundler, source);
      bundler.onLoad({ filter: /\.ts$/ }, ({ path, pluginData }) => {
        let text = readFileSync(path, 'utf8');
        if (entryPaths.includes(path)) text += joinCore(core);
        if (text.includes('@inline')) text += lendingLine(readModule(path));
        const inlineSources = new Map(inlineImportsOf(path, text).map(([specifier, file]) => [specifier, readModule(file)]));
        if (pluginData?.storage) inlineSources.set('#storage', readModule(storageFile(source, pluginData.storage)));
        const plain = inlineSources.size === 0 && !needsStamping(text);
        return { contents: plain ? text : rewrite(parse(path, text), inlineSources), loader: 'ts', pluginData };
      });
    },
  };
}

/** `entries` and `core` are paths within `source`. Each entry point keeps its path within `output`. */
export async function bundle({ source, output, entries, core }) {
  const { outputFiles } = await build({
    entryPoints: entries.map((entry) => join(source, entry)),
    absWorkingDir: dirname(source),
    outbase: source,
    outdir: output,
    chunkNames: 'chunks/[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    packages: 'external',
    // This drops dead branches. Names and line breaks stay.
    minifySyntax: true,
    sourcemap: true,
    sourcesContent: false,
    write: false,
    logLevel: 'silent',
    plugins: [sources({ source, entries, core })],
  });
  const texts = new Map(outputFiles.map(({ path, text }) => [path, text]));
  for (const path of [...texts.keys()].filter((each) => each.endsWith('.js'))) {
    const { code, map } = finish(texts.get(path), JSON.parse(texts.get(`${path}.map`)));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
    writeFileSync(`${path}.map`, JSON.stringify(map));
  }
}
